//! The kinds of value that the host can find in a sentence.

use crate::{Date, DateTime, ParameterValue, Value, Weekday};

/// The ids of the devices that the user meant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Devices(pub Vec<String>);

/// The name of one of the home's areas.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Area(pub String);

/// A length of time, which may be negative.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seconds(pub i64);

/// A moment, a day or a span of days.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum When {
    At(DateTime),
    Day(Date),
    /// The first day and the last.
    Days(Date, Date),
}

impl When {
    /// The first day that it covers.
    pub fn date(self) -> Date {
        match self {
            Self::At(DateTime { date, .. }) | Self::Day(date) | Self::Days(date, _) => date,
        }
    }
}

/// The days on which something repeats.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Weekdays(pub Vec<Weekday>);

/// A number from 0 to 100.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Percent(pub f64);

/// A colour's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Color(pub String);

/// A number or a name, as the sentence template says.
#[derive(Debug, Clone, PartialEq)]
pub enum NumberOrName {
    Number(f64),
    Name(String),
}

impl From<NumberOrName> for Value {
    fn from(value: NumberOrName) -> Self {
        match value {
            NumberOrName::Number(number) => whole(number).map_or(number.into(), Self::from),
            NumberOrName::Name(name) => name.into(),
        }
    }
}

/// Text with its numbers in digits: "twelve times two" arrives as "12 times 2".
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NumericText(pub String);

macro_rules! parameter_values {
    ($($($type:ty),+ = $name:literal, $read:expr;)*) => {$($(
        impl ParameterValue for $type {
            const TYPE: &'static str = $name;

            fn from_value(value: &Value) -> Option<Self> {
                let read: fn(&Value) -> Option<Self> = $read;
                read(value)
            }
        }
    )+)*};
}

parameter_values! {
    String = "text", text;
    NumericText = "numeric-text", |value| text(value).map(Self);
    Vec<String> = "list", texts;
    f64 = "number", number;
    u8, u16, u32, u64, usize, i32, i64 = "number", integer;
    Percent = "percent", |value| number(value).filter(|n| (0.0..=100.0).contains(n)).map(Self);
    bool = "boolean", |value| value.as_bool().or_else(|| value.as_str()?.parse().ok());
    Seconds = "duration", |value| whole(number(value)?.round()).map(Self);
    When = "date-time", when;
    Weekdays = "weekdays", weekdays;
    Devices = "devices", |value| texts(value).map(Self);
    Area = "area", |value| text(value).map(Self);
    Color = "color", |value| text(value).map(Self);
    NumberOrName = "value", |value| number(value).map(Self::Number).or_else(|| text(value).map(Self::Name));
}

// Language models quote numbers and leave the brackets off lists of one, so these readers are lenient.

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn texts(value: &Value) -> Option<Vec<String>> {
    match value {
        Value::Array(items) => items.iter().map(text).collect(),
        one => Some(vec![text(one)?]),
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| serde_json::from_str::<Value>(value.as_str()?).ok()?.as_f64())
}

fn integer<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    value.as_i64().or_else(|| whole(number(value)?))?.try_into().ok()
}

fn whole(number: f64) -> Option<i64> {
    const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (number.fract() == 0.0 && number.abs() <= LARGEST_EXACT).then_some(number as i64)
}

fn when(value: &Value) -> Option<When> {
    let text = value.as_str()?.trim();
    match text.split_once('/') {
        Some((first, last)) => Some(When::Days(first.parse().ok()?, last.parse().ok()?)),
        None => text.parse().map(When::At).or_else(|_| text.parse().map(When::Day)).ok(),
    }
}

fn weekdays(value: &Value) -> Option<Weekdays> {
    texts(value)?.iter().map(|day| day.parse().ok()).collect::<Option<_>>().map(Weekdays)
}
