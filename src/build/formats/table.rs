//! A format as a table of fields.

use beaconscope_workbench::design::{Cell, Checksum, Column, FieldType, Table};
use beaconscope_workbench::{HeaderKind, Problems, Sound};
use yew::prelude::*;

use crate::build::link_options;
use crate::ui::{Button, Icon, Kind, Select, TextField};

/// The table, its mistakes, and where its changes go.
struct Sheet<'a> {
    table: &'a Table,
    problems: &'a Problems<Cell>,
    on_change: &'a Callback<Table>,
}

pub fn view(table: &Table, problems: &Problems<Cell>, on_change: &Callback<Table>) -> Html {
    let sheet = Sheet {
        table,
        problems,
        on_change,
    };
    html! {
        <>
            { sheet.heading() }
            <ol class="build-table" aria-label="Fields, in the order sent">
                { for (0..table.fields.len()).map(|row| sheet.row(row)) }
            </ol>
            if let Some(error) = sheet.error(Cell::Table) { <p class="control-error" role="alert">{ error }</p> }
            <div class="row">
                <Button small=true icon={Icon::Plus} onclick={sheet.on(|table, _| table.add_field())}
                    disabled={table.fields.len() >= Table::MAX_FIELDS}>
                    { "Add field" }
                </Button>
                <span class="control-hint">{ "A value is the number sent × scale + offset. To read only the start of a payload, end with \
                       “Unused bytes” and leave its size blank." }</span>
            </div>
        </>
    }
}

impl Sheet<'_> {
    fn on<T>(&self, change: impl Fn(&mut Table, T) + 'static) -> Callback<T> {
        let table = self.table.clone();
        self.on_change.reform(move |input| {
            let mut table = table.clone();
            change(&mut table, input);
            table
        })
    }

    fn error(&self, cell: Cell) -> Option<AttrValue> {
        self.problems
            .at(&cell)
            .map(|message| message.to_owned().into())
    }

    fn heading(&self) -> Html {
        let table = self.table;
        let orders = vec![
            ("little".into(), "Low byte first".into()),
            ("big".into(), "High byte first".into()),
        ];
        let on_checksum = self.on(|table, name: String| {
            table.checksum = Checksum::from_name(&name).unwrap_or_default();
        });
        let checksums =
            Checksum::ALL.map(|checksum| (checksum.name().into(), checksum.name().into()));
        let headers = HeaderKind::ALL.map(|kind| (kind.label().into(), kind.label().into()));
        let on_header = self.on(|table, label: String| {
            table.header = HeaderKind::ALL
                .into_iter()
                .find(|kind| kind.label() == label)
                .unwrap_or_default();
        });
        let link = table.link.parse().unwrap_or(Sound::default().link);
        let is_wrong = [Cell::Link, Cell::Length, Cell::Norad, Cell::Period]
            .into_iter()
            .any(|cell| self.error(cell).is_some());
        html! {
            <div class="build-heading">
                <TextField label="Format name" value={table.name.clone()} error={self.error(Cell::Name)}
                    on_input={self.on(|table, text| table.name = text)} />
                if table.header == HeaderKind::Ax25 {
                    <TextField label="Callsign" value={table.callsign.clone()} error={self.error(Cell::Callsign)} mono=true
                        on_input={self.on(|table, text| table.callsign = text)} />
                }
                <TextField label="Starts with" value={table.prefix.clone()} error={self.error(Cell::Prefix)} mono=true
                    on_input={self.on(|table, text| table.prefix = text)} />
                <Select label="Byte order" options={orders} value={if table.big_endian { "big" } else { "little" }}
                    on_change={self.on(|table, order: String| table.big_endian = order == "big")} />
                <Select label="Checksum" options={checksums.to_vec()} value={table.checksum.name()}
                    on_change={on_checksum} />
                <Select label="Header" options={headers.to_vec()} value={table.header.label()} on_change={on_header} />
                <details class="build-more">
                    <summary class={classes!(is_wrong.then_some("control-error"))}>{ "Link, length and satellite" }</summary>
                    <div class="build-extras">
                        <Select label="Sent on" options={link_options(link)} value={link.to_string()} error={self.error(Cell::Link)}
                            on_change={self.on(|table, text| table.link = text)} />
                        <TextField label="Length" unit="bytes" placeholder="any" value={table.length.clone()}
                            error={self.error(Cell::Length)} on_input={self.on(|table, text| table.length = text)} />
                        <TextField label="NORAD number" placeholder="any" value={table.norad.clone()}
                            error={self.error(Cell::Norad)} on_input={self.on(|table, text| table.norad = text)} />
                        <TextField label="Sent every" unit="s" value={table.period.clone()}
                            error={self.error(Cell::Period)} on_input={self.on(|table, text| table.period = text)} />
                    </div>
                </details>
                <p class="control-hint">
                    { "Listen knows the format by how its payload starts, or if that is blank, by its callsign. \
                       A length or a NORAD number narrows that further." }
                </p>
            </div>
        }
    }

    fn cell(&self, row: usize, column: Column) -> Html {
        let field = &self.table.fields[row];
        let (label, placeholder) = column.caption(field.kind);
        html! {
            if field.kind.has(column) {
                <TextField {label} {placeholder} value={field.get(column).to_owned()}
                    class={classes!(format!("build-cell-{column:?}").to_lowercase())}
                    error={self.error(Cell::Field(row, column))}
                    on_input={self.on(move |table, text| table.fields[row].set(column, text))} />
            }
        }
    }

    fn row(&self, row: usize) -> Html {
        use Column::*;
        let (kind, number) = (self.table.fields[row].kind, row + 1);
        let types: Vec<_> = FieldType::all()
            .map(|kind| (kind.name().into(), kind.label().into()))
            .collect();
        let retype = self.on(move |table, name: String| {
            table.fields[row].retype(FieldType::from_name(&name).unwrap_or_default());
        });
        let extras = [
            Offset,
            Lowest,
            Highest,
            States,
            RedBelow,
            YellowBelow,
            YellowAbove,
            RedAbove,
        ];
        let is_set = |column: &&Column| {
            kind.has(**column) && !self.table.fields[row].get(**column).is_empty()
        };
        let set: Vec<_> = extras
            .iter()
            .filter(is_set)
            .map(|column| column.caption(kind).0)
            .collect();
        let is_wrong = extras
            .iter()
            .any(|&column| self.error(Cell::Field(row, column)).is_some());
        html! {
            <li>
                <div class="build-cells" role="group" aria-label={format!("Field {number}")}>
                    { self.cell(row, Name) }
                    <Select label="Type" class="build-cell-type" options={types} value={kind.name()}
                        on_change={retype} />
                    for column in [Size, Unit, Scale, Example] { { self.cell(row, column) } }
                    <details class="build-more" hidden={!kind.has(Offset)}>
                        <summary class={classes!(is_wrong.then_some("control-error"))}>
                            { "More" }
                            if !set.is_empty() { { format!(": {}", set.join(", ").to_lowercase()) } }
                        </summary>
                        <div class="build-extras">for column in extras { { self.cell(row, column) } }</div>
                        <p class="control-hint">
                            { "Lowest and highest are what can be sent. Beyond a yellow or red limit a value is still sent, and raises an alarm." }
                        </p>
                    </details>
                    <div class="build-row-tools">
                        <Button small=true kind={Kind::Quiet} icon={Icon::Left} class="build-up" disabled={row == 0}
                            label={format!("Move field {number} up")}
                            onclick={self.on(move |table, _| table.fields.swap(row, row.saturating_sub(1)))} />
                        <Button small=true kind={Kind::Quiet} icon={Icon::Trash}
                            label={format!("Remove field {number}")}
                            onclick={self.on(move |table, _| _ = table.fields.remove(row))} />
                    </div>
                </div>
                if let Some(error) = self.error(Cell::Row(row)) { <p class="control-error" role="alert">{ error }</p> }
            </li>
        }
    }
}
