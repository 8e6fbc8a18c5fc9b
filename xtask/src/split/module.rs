//! What the split needs to know of a WebAssembly module.

use anyhow::{Result, bail};
use wasmparser::{
    ElementItems, ExternalKind, FunctionBody, GlobalType, KnownCustom, MemoryType, Name, Operator,
    Parser, Payload, TableType, TypeRef,
};

#[derive(Default)]
pub struct Function<'a> {
    /// Without the hashes that follow the names of crates.
    pub name: String,
    pub type_index: u32,
    pub is_import: bool,
    /// Whether it can be reached other than by a call: through a table or an export.
    pub has_address: bool,
    pub size: usize,
    pub callees: Vec<usize>,
    pub body: Option<FunctionBody<'a>>,
}

#[derive(Default)]
pub struct Module<'a> {
    pub sections: Vec<Payload<'a>>,
    pub functions: Vec<Function<'a>>,
    /// How many parameters each type has.
    pub parameters: Vec<usize>,
    pub tables: Vec<TableType>,
    pub memories: Vec<MemoryType>,
    pub globals: Vec<GlobalType>,
}

impl<'a> Module<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let mut module = Self::default();
        let mut bodies = 0;
        for section in Parser::new(0).parse_all(bytes) {
            match section? {
                Payload::CodeSectionEntry(body) => {
                    module.add_body(module.imports() + bodies, body)?;
                    bodies += 1;
                }
                section => {
                    module.note(&section)?;
                    module.sections.push(section);
                }
            }
        }
        Ok(module)
    }

    /// How many functions are imported. They come first.
    pub fn imports(&self) -> usize {
        self.functions.partition_point(|own| own.is_import)
    }

    fn note(&mut self, section: &Payload<'a>) -> Result<()> {
        let function = |type_index, is_import| Function {
            type_index,
            is_import,
            ..Function::default()
        };
        match section {
            Payload::TypeSection(types) => {
                for own in types.clone().into_iter_err_on_gc_types() {
                    self.parameters.push(own?.params().len());
                }
            }
            Payload::ImportSection(imports) => {
                for import in imports.clone().into_imports() {
                    let TypeRef::Func(type_index) = import?.ty else {
                        bail!("the module imports something other than a function");
                    };
                    self.functions.push(function(type_index, true));
                }
            }
            Payload::FunctionSection(types) => {
                for type_index in types.clone() {
                    self.functions.push(function(type_index?, false));
                }
            }
            Payload::TableSection(tables) => {
                for table in tables.clone() {
                    self.tables.push(table?.ty);
                }
            }
            Payload::MemorySection(memories) => {
                self.memories = memories.clone().into_iter().collect::<Result<_, _>>()?;
            }
            Payload::GlobalSection(globals) => {
                for global in globals.clone() {
                    self.globals.push(global?.ty);
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports.clone() {
                    let export = export?;
                    if export.kind == ExternalKind::Func {
                        self.functions[export.index as usize].has_address = true;
                    }
                }
            }
            Payload::ElementSection(elements) => {
                for element in elements.clone() {
                    let ElementItems::Functions(indices) = element?.items else {
                        bail!("a table is filled by expressions");
                    };
                    for index in indices {
                        self.functions[index? as usize].has_address = true;
                    }
                }
            }
            Payload::StartSection { .. } => bail!("the module has a start function"),
            Payload::CustomSection(custom) => {
                if let KnownCustom::Name(names) = custom.as_known() {
                    for names in names {
                        self.name_functions(names?)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn name_functions(&mut self, names: Name) -> Result<()> {
        let Name::Function(names) = names else {
            return Ok(());
        };
        for naming in names {
            let naming = naming?;
            let pieces = naming.name.split('[');
            let is_hash =
                |text: &str| text.len() > 8 && text.chars().all(|c| c.is_ascii_hexdigit());
            let plain = pieces.map(|piece| match piece.split_once(']') {
                Some((hash, rest)) if is_hash(hash) => rest,
                _ => piece,
            });
            self.functions[naming.index as usize].name = plain.collect();
        }
        Ok(())
    }

    fn add_body(&mut self, index: usize, body: FunctionBody<'a>) -> Result<()> {
        let function = &mut self.functions[index];
        for operator in body.get_operators_reader()? {
            if let Operator::Call { function_index } | Operator::ReturnCall { function_index } =
                operator?
            {
                function.callees.push(function_index as usize);
            }
        }
        function.size = body.as_bytes().len();
        function.body = Some(body);
        Ok(())
    }
}
