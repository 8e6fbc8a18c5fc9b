use beaconscope_ax25::tnc2;

use crate::*;

const EVEN_WELL: &str = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";

#[test]
fn the_documents_example_with_its_lost_zero_restored() {
    let frame = tnc2::parse(&format!("KE7EGC>UNDEF,TELEM:{EVEN_WELL}")).unwrap();
    let decoded = only(Library::new().decode_frame(&frame.to_bytes().unwrap()));
    assert_eq!(decoded, decode(EVEN_WELL));
    assert_eq!(
        shown(&decoded),
        "bus_time=52550 s; solar1_i=-4.47 mA; solar2_i=-2.93 mA; solar3_i=-4.53 mA; solar4_i=-1.35 mA; \
         payload_i=17.86 mA; comm_i=231.28 mA; health=0x9F (Radio, Sensors, Payload, Beacon, Payload heater, \
         Battery heater); exp_sample_time=0 s; exp_temp_m=0.012 °C; well_number=198; exp_od=0 ODU; exp_fl=0 RFU"
    );
    assert_eq!(decoded.field("payload_i").unwrap().bytes, 34..38);
    assert_eq!(
        decoded.warnings[0],
        "Solar panel 1 current: the count 0 is outside its range, 5 to 1023"
    );
    assert_eq!(encode("genesat-1", &decoded.values()), EVEN_WELL.as_bytes());
}

#[test]
fn json_has_the_promised_shape() {
    let json = serde_json::to_value(decode(EVEN_WELL)).unwrap();
    assert_eq!(json["format"], "genesat-1");
    assert_eq!(
        json["fields"]["bus_time"],
        serde_json::json!({"raw": 52550, "value": 52550, "unit": "s"})
    );
    assert_eq!(
        json["fields"]["payload_i"],
        serde_json::json!({"raw": 36, "value": 17.8586, "unit": "mA"})
    );
    assert_eq!(json["fields"]["health"]["flags"]["Battery heater"], true);
}

#[test]
fn the_example_as_printed_is_one_character_short() {
    let decoded = decode("GeneSat1.org46CD0000000000000000024006A009F0000000000C600000000");
    assert_eq!(decoded.format, "genesat-1");
    assert_eq!(
        decoded.error.unwrap(),
        "wrong length: expected 64 bytes, got 63"
    );
    assert!(decoded.fields.is_empty());
}

#[test]
fn odd_wells_carry_temperatures_and_the_well_selects_the_health_byte() {
    let beacon = |well: u8| {
        decode(format!(
            "GeneSat1.org010203F4012C01C800FF039202A201070A0000B414{well:02X}E8036400"
        ))
    };
    assert_eq!(
        shown(&beacon(1)),
        "bus_time=197121 s; temp1=21.54 °C; temp2=12.38 °C; temp3=8.47 °C; temp4=45.05 °C; \
         rad_count=0.987 mRad; comm_v=5.00 V; startup_counter=7; exp_sample_time=10 s; \
         exp_temp_m=33.932 °C; well_number=1; exp_od=10000 ODU; exp_fl=1000 RFU"
    );
    assert!(shown(&beacon(2)).contains(
        "solar1_i=474.98 mA; solar2_i=284.50 mA; solar3_i=202.39 mA; solar4_i=976.43 mA; \
         payload_i=315.86 mA; comm_i=890.42 mA; ground_id=7"
    ));
    assert_eq!(
        display(&beacon(3), "health"),
        "0x07 (Radio, Sensors, Payload)"
    );
}

#[test]
fn case_and_a_line_ending_do_not_matter_but_a_stray_letter_does() {
    let typed = format!("GeneSat1.org{}\r\n", EVEN_WELL[12..].to_lowercase());
    assert_eq!(decode(typed).fields, decode(EVEN_WELL).fields);
    assert_eq!(
        shown(&decode(EVEN_WELL.replace("CD", "CO"))),
        "expected a hex digit of `bus_time` at byte 15, got \"O\""
    );
}

#[test]
fn the_form_follows_the_well_number() {
    let genesat = format("genesat-1");
    let values = genesat.example().with("well_number", "7");
    let names: Vec<_> = genesat
        .form(&values)
        .into_iter()
        .map(|field| field.name)
        .collect();
    assert_eq!(
        names[2..9],
        [
            "temp1",
            "temp2",
            "temp3",
            "temp4",
            "rad_count",
            "comm_v",
            "startup_counter"
        ]
    );
    let deciding = genesat
        .form(&values)
        .into_iter()
        .filter(|field| field.decides);
    assert_eq!(
        deciding.map(|field| field.name).collect::<Vec<_>>(),
        ["well_number"]
    );
    assert_eq!(genesat.longest_payload(), Some(64));
    assert!(refusal(genesat, &values).starts_with("temp1: a value is needed"));
    let sent = genesat
        .encode(&genesat.complete(&values).with("temp1", 20))
        .unwrap()
        .decoded;
    assert_eq!(display(&sent, "temp1"), "20.00 °C");
    assert_eq!(
        refusal(genesat, &genesat.complete(&values).with("temp1", 60)),
        "temp1: 60 °C is outside its range, -1.107 to 45.2349 °C"
    );
}
