"""What is printed on the Nano beside each pin. scripts/pictures writes this from pins.h."""

PINS = {
    "gps": "D2",
    "anemometer": "D3",
    "primary_dir": "D4",
    "primary_step": "D5",
    "secondary_step": "D6",
    "secondary_dir": "D7",
    "primary_disable": "D8",
    "secondary_disable": "D9",
    "emergency": "D12",
    "primary_feedback": "D10",
    "secondary_feedback": "D11",
    "primary_low": "A0",
    "primary_high": "A1",
    "secondary_low": "A2",
    "secondary_high": "A3",
    "sda": "A4",
    "scl": "A5",
}
