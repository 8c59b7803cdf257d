//! Units and ingredients, by name.

use jarvis_sdk::english::{has_any, mentions, same, words};

use crate::convert::Dimension::{self, *};
use crate::convert::Unit;

const INCH: f64 = 0.0254;
const FOOT: f64 = 12.0 * INCH;
const MILE: f64 = 5280.0 * FOOT;
const POUND: f64 = 453.592_37;
const US_GALLON: f64 = 3_785.411_784;
const IMPERIAL_GALLON: f64 = 4546.09;
const DAY: f64 = 86_400.0;
const YEAR: f64 = 365.0 * DAY;

/// The singular, the plural, other names, and the size. Where two share a name, the first is the
/// American one and the last the British.
#[rustfmt::skip]
const UNITS: &[(&str, Dimension, f64)] = &[
    ("millimetre|millimetres|mm", Length, 1e-3),
    ("centimetre|centimetres|cm", Length, 1e-2),
    ("metre|metres|m", Length, 1.0),
    ("kilometre|kilometres|km|kms|k", Length, 1e3),
    ("inch|inches", Length, INCH),
    ("foot|feet|ft", Length, FOOT),
    ("yard|yards|yd", Length, 3.0 * FOOT),
    ("mile|miles|mi", Length, MILE),
    ("nautical mile|nautical miles", Length, 1852.0),
    ("light year|light years", Length, 9.460_730_472_580_8e15),
    ("milligram|milligrams|mg", Mass, 1e-3),
    ("gram|grams|g|gramme", Mass, 1.0),
    ("kilogram|kilograms|kg|kgs|kilo", Mass, 1e3),
    ("ounce|ounces|oz", Mass, POUND / 16.0),
    ("pound|pounds|lb|lbs", Mass, POUND),
    ("stone|stone|st", Mass, 14.0 * POUND),
    ("US ton|US tons|ton|short ton", Mass, 2000.0 * POUND),
    ("imperial ton|imperial tons|ton|long ton", Mass, 2240.0 * POUND),
    ("tonne|tonnes|metric ton", Mass, 1e6),
    ("millilitre|millilitres|ml|cc|cubic centimetre", Volume, 1.0),
    ("centilitre|centilitres|cl", Volume, 10.0),
    ("decilitre|decilitres|dl", Volume, 100.0),
    ("litre|litres|l", Volume, 1e3),
    ("cubic metre|cubic metres", Volume, 1e6),
    ("cubic inch|cubic inches", Volume, INCH * INCH * INCH * 1e6),
    ("cubic foot|cubic feet", Volume, FOOT * FOOT * FOOT * 1e6),
    ("teaspoon|teaspoons|tsp|tea spoon", Volume, US_GALLON / 768.0),
    ("tablespoon|tablespoons|tbsp|table spoon", Volume, US_GALLON / 256.0),
    ("cup|cups|us cup", Volume, US_GALLON / 16.0),
    ("metric cup|metric cups", Volume, 250.0),
    ("US fluid ounce|US fluid ounces|fluid ounce|fl oz", Volume, US_GALLON / 128.0),
    ("US pint|US pints|pint", Volume, US_GALLON / 8.0),
    ("US quart|US quarts|quart", Volume, US_GALLON / 4.0),
    ("US gallon|US gallons|gallon|gal", Volume, US_GALLON),
    ("imperial fluid ounce|imperial fluid ounces|fluid ounce|fl oz", Volume, IMPERIAL_GALLON / 160.0),
    ("imperial pint|imperial pints|pint", Volume, IMPERIAL_GALLON / 8.0),
    ("imperial quart|imperial quarts|quart", Volume, IMPERIAL_GALLON / 4.0),
    ("imperial gallon|imperial gallons|gallon|gal", Volume, IMPERIAL_GALLON),
    ("degree Celsius|degrees Celsius|celsius|centigrade|c", Temperature, 1.0),
    ("degree Fahrenheit|degrees Fahrenheit|fahrenheit|f", Temperature, 5.0 / 9.0),
    ("kelvin|kelvin", Temperature, 1.0),
    ("metre per second|metres per second|m s", Speed, 1.0),
    ("kilometre per hour|kilometres per hour|kph|kmh|km h|km per hour", Speed, 1.0 / 3.6),
    ("mile per hour|miles per hour|mph", Speed, MILE / 3600.0),
    ("foot per second|feet per second", Speed, FOOT),
    ("knot|knots", Speed, 1852.0 / 3600.0),
    ("square centimetre|square centimetres", Area, 1e-4),
    ("square metre|square metres|square m|m2|m²", Area, 1.0),
    ("square kilometre|square kilometres|square km", Area, 1e6),
    ("square inch|square inches", Area, INCH * INCH),
    ("square foot|square feet|square ft", Area, FOOT * FOOT),
    ("square yard|square yards", Area, 9.0 * FOOT * FOOT),
    ("square mile|square miles", Area, MILE * MILE),
    ("acre|acres", Area, 43_560.0 * FOOT * FOOT),
    ("hectare|hectares", Area, 1e4),
    ("millisecond|milliseconds|ms", Time, 1e-3),
    ("second|seconds|sec", Time, 1.0),
    ("minute|minutes|min", Time, 60.0),
    ("hour|hours|hr|hrs", Time, 3600.0),
    ("day|days", Time, DAY),
    ("week|weeks", Time, 7.0 * DAY),
    ("fortnight|fortnights", Time, 14.0 * DAY),
    ("month|months", Time, YEAR / 12.0),
    ("year|years", Time, YEAR),
    ("leap year|leap years", Time, YEAR + DAY),
    ("decade|decades", Time, 10.0 * YEAR),
    ("century|centuries", Time, 100.0 * YEAR),
    ("bit|bits", Data, 0.125),
    ("megabit|megabits", Data, 1e6 / 8.0),
    ("gigabit|gigabits", Data, 1e9 / 8.0),
    ("byte|bytes", Data, 1.0),
    ("kilobyte|kilobytes|kb", Data, 1e3),
    ("megabyte|megabytes|mb|meg", Data, 1e6),
    ("gigabyte|gigabytes|gb|gig", Data, 1e9),
    ("terabyte|terabytes|tb", Data, 1e12),
    ("kibibyte|kibibytes|kib", Data, 1024.0),
    ("mebibyte|mebibytes|mib", Data, 1_048_576.0),
    ("gibibyte|gibibytes|gib", Data, 1_073_741_824.0),
];

/// Grams in a millilitre, as a cook would measure it. Longer names come first.
const INGREDIENTS: &[(&str, f64)] = &[
    ("brown sugar", 0.9),
    ("icing sugar", 0.51),
    ("powdered sugar", 0.51),
    ("sugar", 0.85),
    ("flour", 0.53),
    ("peanut butter", 1.08),
    ("butter", 0.96),
    ("water", 1.0),
    ("milk", 1.03),
    ("cream", 1.0),
    ("oil", 0.92),
    ("honey", 1.42),
    ("rice", 0.8),
    ("oats", 0.38),
    ("cocoa", 0.38),
    ("salt", 1.2),
];

pub fn find(said: &str, is_british: bool) -> Option<Unit> {
    let said = spelled_our_way(said);
    let mut found =
        UNITS.iter().filter(|(names, ..)| names.split('|').any(|name| same(name, &said)));
    let &(names, dimension, size) = if is_british { found.next_back() } else { found.next() }?;
    let mut names = names.split('|');
    let (singular, plural) = (names.next()?, names.next()?);
    let zero = match plural {
        "degrees Celsius" => 273.15,
        "degrees Fahrenheit" => 459.67,
        _ => 0.0,
    };
    Some(Unit { singular, plural, dimension, size, zero })
}

/// Also drops what follows the unit, as in "cups of flour".
fn spelled_our_way(said: &str) -> String {
    let words = words(said);
    let unit = words.iter().skip_while(|word| *word == "of");
    let unit = unit.take_while(|word| !["of", "are", "is", "there"].contains(&word.as_str()));
    let respelled = unit.filter_map(|word| match word.as_str() {
        "degree" | "degrees" => None,
        "uk" | "british" => Some("imperial".to_owned()),
        "american" => Some("us".to_owned()),
        "sq" => Some("square".to_owned()),
        other => Some(other.replace("meter", "metre").replace("liter", "litre")),
    });
    respelled.collect::<Vec<_>>().join(" ").replace("s an hour", "s per hour")
}

/// Beside a cup, an ounce is a fluid ounce.
pub fn as_fluid(unit: Unit, other: Unit, is_british: bool) -> Unit {
    let is_fluid = unit.singular == "ounce" && other.dimension == Volume;
    let is_british = is_british && !other.plural.starts_with("US") && other.plural != "cups";
    find("fluid ounce", is_british).filter(|_| is_fluid).unwrap_or(unit)
}

/// The unit that goes unsaid in "5 foot 10".
pub fn next_smaller(unit: Unit) -> Option<&'static str> {
    Some(match unit.singular {
        "foot" => "inch",
        "metre" => "centimetre",
        "stone" => "pound",
        "pound" => "ounce",
        "hour" => "minute",
        "minute" => "second",
        _ => return None,
    })
}

pub fn ingredient(said: &str) -> Option<(&'static str, f64)> {
    INGREDIENTS.iter().copied().find(|(name, _)| mentions(said, name))
}

pub fn is_money(said: &str) -> bool {
    const MONEY: [&str; 12] = [
        "dollar", "dollars", "euro", "euros", "yen", "yuan", "rupees", "pesos", "francs",
        "sterling", "usd", "bitcoin",
    ];
    has_any(said, &MONEY)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answers::converted;

    #[test]
    fn every_unit_and_ingredient_is_said_by_its_name() {
        for (names, ..) in UNITS {
            let unit = find(names.split('|').next().unwrap(), false).unwrap();
            let said = converted((1.0, unit), (2.0, unit), None);
            assert_eq!(said, format!("1 {} is 2 {}.", unit.singular, unit.plural));
        }
        let cup = find("cup", false).unwrap();
        for (name, _) in INGREDIENTS {
            let said = converted((1.0, cup), (1.0, cup), Some(name));
            assert_eq!(said, format!("1 cup of {name} is about 1 cup."));
        }
    }
}
