use crate::*;

/// The error in a definition whose third line begins `body`.
fn error(body: &str) -> String {
    Definition::parse(&format!("version = 1\nid = 'test'\n{body}"))
        .unwrap_err()
        .to_string()
}

#[test]
fn a_mistake_in_a_field_names_its_line_and_what_would_be_right() {
    for (keys, message) in [
        (
            "type = 'uint8_t'",
            "line 5: `type` \"uint8_t\" is unknown; write \"u8\"",
        ),
        (
            "type = 'float'",
            "line 5: `type` \"float\" is unknown; write \"f32\"",
        ),
        (
            "type = 'u65'",
            "line 5: `type` \"u65\" is unknown; write u1 to u64,",
        ),
        (
            "tpye = 'u8'",
            "line 5: there is no key `tpye` in a field; write `type`",
        ),
        (
            "type = 'u8'\nunits = 'V'",
            "line 6: there is no key `units` in a field; write `unit`",
        ),
        (
            "type = 'u16'",
            "line 3: this field has 16 bits, so say which byte comes first",
        ),
        (
            "type = 'u4'\nbyte_order = 'little'",
            "line 3: this field is not whole bytes, so say which end",
        ),
        (
            "type = 'u8'\nbyte_order = 'le'",
            "line 6: `byte_order` must be \"little\" or \"big\"",
        ),
        (
            "type = 'text'\nscale = 2",
            "line 6: `scale` does not apply to a field of this type",
        ),
        (
            "type = 'u8'\nsize = 4",
            "line 3: its `size` is 4 but its content takes 1; write `repeat`",
        ),
        ("type = 'u8'\nscale = 0", "line 6: `scale` must not be 0"),
        (
            "type = 'u8'\nscale = 2\nformula = 'raw'",
            "line 7: `scale` and `formula` do not go together",
        ),
        (
            "type = 'u8'\nformula = '2 raw'",
            "line 6: `formula` cannot be read: an operator such as `*` is missing before `raw`",
        ),
        (
            "type = 'u8'\nformula = 'sqr(raw)'",
            "line 6: `formula` cannot be read: there is no function `sqr`; write sqrt",
        ),
        (
            "type = 'u8'\nformula = '(raw + 1'",
            "line 6: `formula` cannot be read: a `)` is missing at the end",
        ),
        (
            "type = 'u8'\nformula = 'raw * gain'",
            "line 6: `formula` uses `gain`, which is no field",
        ),
        (
            "type = 'u8'\nformula = 'battery * raw'",
            "line 6: `formula` uses `battery`, its own value; write `raw`",
        ),
        (
            "type = 'u8'\nrange = [5, 1]",
            "line 6: `range` has its lowest value first; write [1, 5]",
        ),
        (
            "type = 'u8'\nenum = { Off = 0 }",
            "line 6: in `enum` the number comes first and then its label, as in 0 = \"Off\"",
        ),
        (
            "type = 'u8'\nbits = { 8 = 'x' }",
            "line 6: `bits` names bit 8, but the field has single bits 0 to 7",
        ),
        (
            "type = 'u8'\nexample = 300",
            "line 6: `example` does not suit its field: 300 is outside its range, 0 to 255",
        ),
        ("checksum = 'CRC-16'", "line 5: several CRCs go by `CRC-16`"),
        (
            "checksum = 'modbus'",
            "line 5: there is no checksum `modbus`; write CRC-16/MODBUS",
        ),
        (
            "type = 'u8'\n[[field]]\nname = 'battery'\ntype = 'u8'",
            "line 7: there is already a field `battery`",
        ),
        (
            "type = 'u8'\n[[field]]\nname = 'Bus V'\ntype = 'u8'",
            "line 7: `name` must be up to 64 letters, digits and `_`, such as \"bus_v\"",
        ),
        (
            "type = 'u8'\n[[field]]\nname = 'b'\ntype = 'u8'\nwhen = 'batery'",
            "line 9: `when` uses `batery`, which is no field; write `battery`",
        ),
        (
            "type = 'u8'\nwhen = 'b'\n[[field]]\nname = 'b'\ntype = 'u8'",
            "line 6: `when` uses `b`, which comes later; to depend",
        ),
        (
            "type = 'u8'\n[[field]]\nname = 'b'\ntype = 'u8'\nat = 0",
            "line 9: `at` must be at least 1",
        ),
        (
            "type = 'u3'\n[[field]]\nname = 'b'\ntype = 'text'",
            "line 6: this would begin 3 bits into a byte; put `{ type = \"padding\", bits = 5 }`",
        ),
        ("type = u8", "line 5: this is not TOML"),
        ("type = “u8”", "write straight quotes"),
    ] {
        let error = error(&format!("[[field]]\nname = 'battery'\n{keys}"));
        assert!(error.contains(message), "{keys}\n  gave {error}");
    }
}

#[test]
fn mistakes_around_the_fields() {
    assert!(error("").starts_with("line 1: the format has no fields"));
    assert!(
        error("[field]\nname = 'a'").starts_with("line 3: `field` must be a list: write [[field]]")
    );
    assert_eq!(
        error("[match]\nprefix = 'A'\nfields = []"),
        "line 5: there is no key `fields` in [match]; move it to the top of the file, above every [table]"
    );
    assert!(error("[match]\ncallsign = 'A'").ends_with("write `source`"));
    let uneven =
        "fields = [{switch='t', cases={0=[], 1=[{name='a', type='u8'}]}}, {name='t', type='u8'}]";
    assert!(
        error(uneven)
            .ends_with("then all the cases must be of one fixed size, so pad the shorter ones")
    );
}

#[test]
fn a_newer_version_is_named_before_any_key_that_it_added() {
    let error = |source| Definition::parse(source).unwrap_err().to_string();
    assert!(
        error("future = true\nversion = 2")
            .starts_with("line 2: this definition is of version 2, newer than")
    );
    assert_eq!(
        error("id = 'a'"),
        "line 1: a definition begins with `version = 1`"
    );
}
