//! Writes the two halves of a module.
//!
//! The first gains an import, `rest.link`, and an empty table, `rest`. The second imports all that it
//! needs from the first's exports, and fills that table with the functions that have stubs.

use std::borrow::Cow;
use std::convert::Infallible;

use anyhow::{Context, Result};
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{
    BlockType, CodeSection, ConstExpr, DataCountSection, DataSection, ElementSection, Elements,
    EntityType, ExportKind, ExportSection, FunctionSection, GlobalSection, ImportSection,
    MemorySection, RefType, TableSection, TableType, TypeSection,
};
use wasmparser::Payload;

use super::module::Module;

const REST_TABLE: TableType = TableType {
    element_type: RefType::FUNCREF,
    table64: false,
    minimum: 0,
    maximum: None,
    shared: false,
};

/// Each function's index in one half.
struct Numbering(Vec<u32>);

impl Numbering {
    /// `None` stands for a function that the whole did not have.
    fn new(module: &Module, order: impl Iterator<Item = Option<usize>>) -> Self {
        let mut numbers = vec![u32::MAX; module.functions.len()];
        for (number, index) in (0..).zip(order) {
            index.into_iter().for_each(|index| numbers[index] = number);
        }
        Self(numbers)
    }
}

impl Reencode for Numbering {
    type Error = Infallible;

    fn function_index(&mut self, index: u32) -> Result<u32, Error> {
        Ok(self.0[index as usize])
    }
}

struct Split<'a> {
    module: &'a Module<'a>,
    staying: Vec<usize>,
    moved: Vec<usize>,
    /// The moved functions that the first half can reach.
    stubbed: Vec<usize>,
    /// The first half's functions that the second calls.
    borrowed: Vec<usize>,
}

pub fn halves(module: &Module, is_moved: &[bool]) -> Result<(Vec<u8>, Vec<u8>)> {
    let functions = &module.functions;
    let mut is_called_across = vec![false; functions.len()];
    for (caller, function) in functions.iter().enumerate() {
        for &callee in &function.callees {
            is_called_across[callee] |= is_moved[caller] != is_moved[callee];
        }
    }
    let those =
        |test: &dyn Fn(usize) -> bool| (0..functions.len()).filter(|&at| test(at)).collect();
    let split = Split {
        module,
        staying: those(&|at| !is_moved[at] && !functions[at].is_import),
        moved: those(&|at| is_moved[at]),
        stubbed: those(&|at| is_moved[at] && (is_called_across[at] || functions[at].has_address)),
        borrowed: those(&|at| !is_moved[at] && is_called_across[at]),
    };
    Ok((split.first()?, split.rest()?))
}

impl Split<'_> {
    fn first(&self) -> Result<Vec<u8>> {
        let module = self.module;
        let defined = || self.staying.iter().chain(&self.stubbed).copied();
        let imported = (0..module.imports()).map(Some).chain([None]);
        let mut numbers = Numbering::new(module, imported.chain(defined().map(Some)));
        let mut out = wasm_encoder::Module::new();
        for section in &module.sections {
            match section {
                Payload::TypeSection(_) => out.section(&self.types()?),
                Payload::ImportSection(old) => {
                    let mut imports = ImportSection::new();
                    numbers.parse_import_section(&mut imports, old.clone())?;
                    let link = EntityType::Function(module.parameters.len() as u32);
                    out.section(imports.import("rest", "link", link))
                }
                Payload::FunctionSection(_) => out.section(&self.declarations(defined())),
                Payload::TableSection(old) => {
                    let mut tables = TableSection::new();
                    numbers.parse_table_section(&mut tables, old.clone())?;
                    out.section(tables.table(REST_TABLE))
                }
                Payload::MemorySection(old) => {
                    let mut memories = MemorySection::new();
                    numbers.parse_memory_section(&mut memories, old.clone())?;
                    out.section(&memories)
                }
                Payload::GlobalSection(old) => {
                    let mut globals = GlobalSection::new();
                    numbers.parse_global_section(&mut globals, old.clone())?;
                    out.section(&globals)
                }
                Payload::ExportSection(old) => {
                    let mut exports = ExportSection::new();
                    numbers.parse_export_section(&mut exports, old.clone())?;
                    for (name, kind, index, _) in self.shared()? {
                        let is_function = kind == ExportKind::Func;
                        exports.export(
                            &name,
                            kind,
                            if is_function {
                                numbers.0[index]
                            } else {
                                index as u32
                            },
                        );
                    }
                    out.section(&exports)
                }
                Payload::ElementSection(old) => {
                    let mut elements = ElementSection::new();
                    numbers.parse_element_section(&mut elements, old.clone())?;
                    out.section(&elements)
                }
                &Payload::DataCountSection { count, .. } => {
                    out.section(&DataCountSection { count })
                }
                Payload::CodeSectionStart { .. } => {
                    let mut code = self.code(&self.staying, &mut numbers)?;
                    for (slot, &index) in (0..).zip(&self.stubbed) {
                        code.function(&self.stub(index, slot));
                    }
                    out.section(&code)
                }
                Payload::DataSection(old) => {
                    let mut data = DataSection::new();
                    numbers.parse_data_section(&mut data, old.clone())?;
                    out.section(&data)
                }
                // The names have served their purpose.
                _ => &mut out,
            };
        }
        Ok(out.finish())
    }

    fn rest(&self) -> Result<Vec<u8>> {
        let order = self.borrowed.iter().chain(&self.moved).copied().map(Some);
        let mut numbers = Numbering::new(self.module, order);
        let mut imports = ImportSection::new();
        for (name, _, _, entity) in self.shared()? {
            imports.import("first", &name, entity);
        }
        let mut out = wasm_encoder::Module::new();
        let slots: Vec<u32> = self.stubbed.iter().map(|&index| numbers.0[index]).collect();
        // The loader grows the table by this much first.
        let count = wasm_encoder::CustomSection {
            name: "slots".into(),
            data: Cow::Owned((slots.len() as u32).to_le_bytes().into()),
        };
        let (table, start) = (self.module.tables.len() as u32, ConstExpr::i32_const(0));
        out.section(&self.types()?)
            .section(&imports)
            .section(&self.declarations(self.moved.iter().copied()))
            .section(ElementSection::new().active(
                Some(table),
                &start,
                Elements::Functions(slots.into()),
            ))
            .section(&self.code(&self.moved, &mut numbers)?)
            .section(&count);
        Ok(out.finish())
    }

    /// What the first half exports for the second: each thing's name, kind, index in the whole, and type.
    fn shared(&self) -> Result<Vec<(String, ExportKind, usize, EntityType)>> {
        let (module, mut same) = (self.module, Numbering(Vec::new()));
        let mut shared = Vec::new();
        for (count, &index) in self.borrowed.iter().enumerate() {
            let entity = EntityType::Function(module.functions[index].type_index);
            shared.push((count.to_string(), ExportKind::Func, index, entity));
        }
        for (index, &table) in module.tables.iter().enumerate() {
            shared.push((
                format!("table{index}"),
                ExportKind::Table,
                index,
                same.table_type(table)?.into(),
            ));
        }
        shared.push((
            "rest".into(),
            ExportKind::Table,
            module.tables.len(),
            REST_TABLE.into(),
        ));
        for (index, &memory) in module.memories.iter().enumerate() {
            shared.push((
                format!("memory{index}"),
                ExportKind::Memory,
                index,
                same.memory_type(memory)?.into(),
            ));
        }
        for (index, &global) in module.globals.iter().enumerate() {
            shared.push((
                format!("global{index}"),
                ExportKind::Global,
                index,
                same.global_type(global)?.into(),
            ));
        }
        Ok(shared)
    }

    /// The whole's types, and then that of `rest.link`.
    fn types(&self) -> Result<TypeSection> {
        let mut types = TypeSection::new();
        for section in &self.module.sections {
            if let Payload::TypeSection(old) = section {
                Numbering(Vec::new()).parse_type_section(&mut types, old.clone())?;
            }
        }
        types.ty().function([], []);
        Ok(types)
    }

    fn declarations(&self, indices: impl Iterator<Item = usize>) -> FunctionSection {
        let mut declarations = FunctionSection::new();
        for index in indices {
            declarations.function(self.module.functions[index].type_index);
        }
        declarations
    }

    fn code(&self, indices: &[usize], numbers: &mut Numbering) -> Result<CodeSection> {
        let mut code = CodeSection::new();
        for &index in indices {
            let body = self.module.functions[index].body.clone();
            numbers.parse_function_body(&mut code, body.context("a function has no body")?)?;
        }
        Ok(code)
    }

    /// Links the second half if its table is still empty, and calls through that table.
    fn stub(&self, index: usize, slot: i32) -> wasm_encoder::Function {
        let module = self.module;
        let (table, type_index) = (
            module.tables.len() as u32,
            module.functions[index].type_index,
        );
        let mut stub = wasm_encoder::Function::new([]);
        let mut code = stub.instructions();
        code.table_size(table).i32_eqz().if_(BlockType::Empty);
        code.call(module.imports() as u32).end();
        for parameter in 0..module.parameters[type_index as usize] {
            code.local_get(parameter as u32);
        }
        code.i32_const(slot).call_indirect(table, type_index).end();
        stub
    }
}
