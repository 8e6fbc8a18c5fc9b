  ax25_header:
    seq:
      - id: destination
        type: ax25_address
      - id: source
        type: ax25_address
      - id: repeaters
        type: ax25_address
        repeat: until
        repeat-until: _.is_last
        if: has_repeaters
      - id: control
        type: u1
      - id: pid
        type: u1
        if: (control & 0x01) == 0 or (control & 0xef) == 0x03
    instances:
      after_source:
        pos: 14
        type: u1
      has_repeaters:
        value: not source.is_last and after_source >= 0x40 and (after_source & 1) == 0
        doc: Some satellites do not mark their last address, so the next byte must be part of a callsign too.
  ax25_address:
    seq:
      - id: shifted
        type: ax25_callsign
        size: 6
        process: ror(1)
      - id: ssid_byte
        type: u1
    instances:
      ssid:
        value: (ssid_byte >> 1) & 0x0f
      is_last:
        value: (ssid_byte & 1) == 1
  ax25_callsign:
    seq:
      - id: callsign
        type: str
        encoding: ISO-8859-1
        size: 6
        pad-right: 0x20
