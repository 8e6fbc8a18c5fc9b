meta:
  id: demosat
  title: DemoSat beacon
  endian: be
doc: |
  :field source: ax25_header.source.callsign
  :field mode: beacon.mode
  :field battery: beacon.battery
  :field temperature: beacon.temperature
  :field heater: beacon.heater
  :field battery_low: beacon.battery_low
seq:
  - { id: ax25_header, type: header }
  - { id: beacon, type: beacon }
types:
  header:
    seq:
      - { id: destination, size: 7 }
      - { id: source, size: 6, process: ror(1), type: address }
      - { id: rest, size: 3 }
  address:
    seq:
      - { id: callsign, type: str, size-eos: true, encoding: ASCII }
  beacon:
    seq:
      - { id: mode, type: u1, enum: mode }
      - { id: battery, type: u2, doc: In millivolts. }
      - { id: temperature, type: s1 }
      - { id: heater, type: b1 }
    instances:
      battery_low: { value: battery < 6500 }
enums:
  mode: { 0: safe, 1: nominal }
