//! Turning a device's values into Jarvis's, and back.

use std::ops::RangeInclusive;

use jarvis_sdk::light::Tint;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

const LONGEST_TEXT: usize = 255;

#[derive(Debug, Clone, PartialEq)]
pub enum Codec {
    Text,
    /// The range bounds only what is sent.
    Number(RangeInclusive<f64>),
    /// Pairs of Jarvis's value and the device's.
    Names(Vec<(Value, Value)>),
    /// The device's numbers for 0 and 100 percent.
    Percent(f64, f64),
    /// The device's names for a percentage, from the lowest above 0.
    Steps(Vec<Value>),
    White {
        kelvins: RangeInclusive<f64>,
        is_in_mireds: bool,
    },
    /// An object with these keys or, without keys, numbers between commas.
    Color(Space, &'static [&'static str]),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Space {
    Xy,
    Hs,
    Rgb,
}

impl Codec {
    pub const ANY_NUMBER: Self = Self::Number(f64::MIN..=f64::MAX);

    pub fn names<O: Into<Value>, T: Into<Value>>(pairs: impl IntoIterator<Item = (O, T)>) -> Self {
        Self::Names(pairs.into_iter().map(|(ours, theirs)| (ours.into(), theirs.into())).collect())
    }

    /// For values that Jarvis takes as the device spells them.
    pub fn own_names(values: &[Value]) -> Self {
        Self::names(values.iter().map(|value| (text(value), value.clone())))
    }

    pub fn mireds(least: f64, most: f64) -> Self {
        Self::White { kelvins: 1e6 / most.max(1.0)..=1e6 / least.max(1.0), is_in_mireds: true }
    }

    /// `None` for a value that means nothing here.
    pub fn decode(&self, theirs: &Value) -> Option<Value> {
        Some(match self {
            Self::Text if theirs.is_null() => return None,
            Self::Text => match text(theirs).as_str() {
                "" => return None,
                "None" | "none" | "nan" | "NaN" => "unknown".into(),
                text => text.chars().take(LONGEST_TEXT).collect::<String>().into(),
            },
            Self::Number(_) => tidy(number(theirs)?),
            Self::Names(pairs) => pairs.iter().find(|(_, it)| is_same(it, theirs))?.0.clone(),
            Self::Percent(zero, full) => {
                let percent = (number(theirs)? - zero) / (full - zero) * 100.0;
                let least = if percent > 0.0 { 1.0 } else { 0.0 };
                tidy(percent.is_finite().then(|| percent.round().clamp(least, 100.0))?)
            }
            Self::Steps(steps) => {
                ((steps.iter().position(|it| is_same(it, theirs))? + 1) * 100 / steps.len()).into()
            }
            Self::White { is_in_mireds, .. } => {
                let number = number(theirs).filter(|number| *number >= 1.0)?;
                tidy((if *is_in_mireds { 1e6 / number } else { number } / 10.0).round() * 10.0)
            }
            Self::Color(space, keys) => {
                let numbers: Option<Vec<f64>> = match theirs {
                    Value::String(list) => list.split(',').map(|it| number(&it.into())).collect(),
                    _ => keys.iter().map(|key| number(&theirs[key])).collect(),
                };
                let tint = match (space, &numbers?[..]) {
                    (Space::Xy, &[x, y]) => Tint::from_xy(x, y),
                    (Space::Hs, &[hue, percent, ..]) => Tint { hue, saturation: percent / 100.0 },
                    (Space::Rgb, &[r, g, b, ..]) => Tint::from_rgb([r, g, b].map(|it| it as u8)),
                    _ => return None,
                };
                tint.name().into()
            }
        })
    }

    pub fn encode(&self, ours: &Value) -> Result<Value> {
        let amount = || number(ours).ok_or_else(|| Error::invalid(message!("needs-number")));
        Ok(match self {
            Self::Text => ours.clone(),
            Self::Number(range) if range.contains(&amount()?) => tidy(amount()?),
            Self::Number(range) => {
                let (low, high) = (text(&tidy(*range.start())), text(&tidy(*range.end())));
                return Err(Error::unsupported(match (*range.start(), *range.end()) {
                    (f64::MIN, _) | (_, f64::MAX) => message!("too-far"),
                    _ => message!("out-of-range", low, high),
                }));
            }
            Self::Names(pairs) => {
                let spoken = |value: &Value| text(value).to_lowercase().replace(['_', '-'], " ");
                let found = pairs.iter().find(|(it, _)| spoken(it) == spoken(ours));
                let choice: String = spoken(ours).chars().take(LONGEST_TEXT).collect();
                found
                    .ok_or_else(|| Error::unsupported(message!("no-such-choice", choice)))?
                    .1
                    .clone()
            }
            Self::Percent(zero, full) => {
                let distance = amount()?.clamp(0.0, 100.0) / 100.0 * (full - zero);
                // A little is never rounded to nothing.
                let least = if distance == 0.0 { 0.0 } else { 1.0 };
                tidy(zero + distance.abs().round().max(least).copysign(distance))
            }
            Self::Steps(steps) => {
                let step = (amount()?.min(100.0) / 100.0 * steps.len() as f64).round() as usize;
                steps.get(step.saturating_sub(1)).cloned().unwrap_or_default()
            }
            Self::White { kelvins, is_in_mireds } => {
                let [low, high] = [kelvins.start(), kelvins.end()];
                let [least, most] = [low, high].map(|it| ((it / 100.0).round() * 100.0) as u32);
                light::check_kelvin(amount()? as u32, least..=most)?;
                let kelvin = amount()?.max(*low).min(*high);
                tidy(if *is_in_mireds { 1e6 / kelvin } else { kelvin }.round())
            }
            Self::Color(space, keys) => {
                let tint = Tint::named(&text(ours)).with_context(|| message!("cannot"))?;
                let numbers = match space {
                    Space::Xy => {
                        <[f64; 2]>::from(tint.xy()).map(|it| (it * 1e4).round() / 1e4).to_vec()
                    }
                    Space::Hs => vec![tint.hue.round(), (tint.saturation * 100.0).round()],
                    Space::Rgb => tint.rgb().map(f64::from).to_vec(),
                };
                let numbers = numbers.into_iter().map(tidy);
                match keys {
                    [] => numbers.map(|it| text(&it)).collect::<Vec<_>>().join(",").into(),
                    _ => keys.iter().copied().zip(numbers).collect(),
                }
            }
        })
    }
}

/// As it would stand alone in a message.
pub fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.trim().to_owned())
}

pub fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|it| it.is_finite())
}

/// A whole number loses its point, which some devices cannot read.
pub fn tidy(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        (number as i64).into()
    } else {
        number.into()
    }
}

/// A template makes `True` of `true`, and `255.0` of `255`.
fn is_same(one: &Value, other: &Value) -> bool {
    one == other
        || text(one).eq_ignore_ascii_case(&text(other))
        || number(one).is_some_and(|it| Some(it) == number(other))
}
