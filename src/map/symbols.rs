//! Line drawings of the APRS symbols, on the icons' grid of 24 by 24.

use beaconscope_station::aprs::Symbol;

pub const SPACECRAFT: &str =
    "M9.5 9.5h5v5h-5zM2 8h4.5v8H2zM17.5 8H22v8h-4.5zM6.5 12h3M14.5 12h3M12 9.5V5";
const OTHER: &str = "M12 8a4 4 0 1 0 .01 0";

pub fn drawing(symbol: Option<Symbol>) -> &'static str {
    match symbol.and_then(Symbol::name).unwrap_or_default() {
        "Home" => "M3 12l9-8 9 8M6 10v10h12V10M10 20v-6h4v6",
        "Car" => {
            "M5 16H2v-4l4-1 3-4h7l3 4 3 1v4h-3M9 16h6M7 14a2 2 0 1 0 .01 0M17 14a2 2 0 1 0 .01 0"
        }
        "Van or truck" => {
            "M5 17H2V6h12v11H9M14 9h4l4 4v4h-2M7 15a2 2 0 1 0 .01 0M18 15a2 2 0 1 0 .01 0"
        }
        "Bicycle or motorcycle" => {
            "M6 12a3.5 3.5 0 1 0 .01 0M18 12a3.5 3.5 0 1 0 .01 0M6 15.5 10 9h6l2 6.5M10 9l2 6.5L16 9l-1-3h-2"
        }
        "Person" => "M12 3a2 2 0 1 0 .01 0M12 8v6l-4 7M12 14l4 7M7 12l5-3 5 3",
        "Boat" => "M3 16h18l-3 4H6zM12 16V3l7 10h-7M12 6l-5 7h5",
        "Aircraft" => "M12 3v17M3 14l9-5 9 5M8 21l4-2 4 2",
        "Balloon" => "M12 16c-9-6-6-13 0-13s9 7 0 13v2M10 18h4v3h-4z",
        "Spacecraft" => SPACECRAFT,
        "Weather station" => {
            "M7 15a4 4 0 0 1 0-8 5.5 5.5 0 0 1 10 1 3.5 3.5 0 0 1 0 7zM9 18l-1 3M15 18l-1 3"
        }
        "Digipeater" => "M12 3l2.5 6.5H21l-5 4.5 2 7-6-4-6 4 2-7-5-4.5h6.5z",
        "Gateway" => "M12 3l9 9-9 9-9-9zM8 12h8",
        "Repeater or node" => "M8 21l4-13 4 13M9.5 17h5M7 4a6 6 0 0 0 0 8M17 4a6 6 0 0 1 0 8",
        "Dish antenna" => "M5 6a9 9 0 0 0 12 12zM11 12l7-7M8 18l-2 3h8",
        "Camp" => "M2 20h20L12 4zM12 13l-3 7M12 13l3 7",
        "Emergency service" => "M9 4h6v5h5v6h-5v5H9v-5H4V9h5z",
        "School" => "M2 10l10-5 10 5-10 5zM6 12v5c4 3 8 3 12 0v-5",
        "Telephone" => "M7 3h10v18H7zM11 17h2",
        "Computer" => "M5 5h14v10H5zM2 19h20",
        "Grid square" => "M4 4h16v16H4zM12 4v16M4 12h16",
        "Club or shop" => "M6 21V4h13l-3 4 3 4H6",
        _ => OTHER,
    }
}
