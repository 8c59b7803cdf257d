//! `convert_measurement`.

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;

use crate::answers;
use crate::english::units;

/// Convert between units of length, mass, volume, temperature, speed, area, time or data.
#[derive(Arguments)]
pub struct ConvertMeasurement {
    /// The amount. One, if none was said.
    value: Option<f64>,
    /// The unit that it is in.
    #[argument(ask_message = "ask-from")]
    from: String,
    /// The unit wanted.
    #[argument(ask_message = "ask-to")]
    to: String,
    /// A further amount in a smaller unit: the 10 of "5 foot 10".
    rest: Option<f64>,
    /// That smaller unit, if it was said.
    rest_unit: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Length,
    Mass,
    Volume,
    Temperature,
    Speed,
    Area,
    Time,
    Data,
}

#[derive(Debug, Clone, Copy)]
pub struct Unit {
    pub singular: &'static str,
    pub plural: &'static str,
    pub dimension: Dimension,
    /// In metres, grams, millilitres, kelvin, metres a second, square metres, seconds or bytes.
    pub size: f64,
    /// Added before scaling, for the scales that don't start at nothing.
    pub zero: f64,
}

impl Command for ConvertMeasurement {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, request: &Request) -> Result<Response> {
        let is_british = clock::home_zone() == "Europe/London";
        let find = |said: &str, parameter: &str| match units::find(said, is_british) {
            _ if units::is_money(said) => Err(Error::unsupported(message!("no-money"))),
            Some(unit) => Ok(unit),
            None => Err(Error::ask(parameter, message!("unknown-unit", said))),
        };
        let (from, to) = (find(&self.from, "from")?, find(&self.to, "to")?);
        let ingredient = units::ingredient(&format!("{} {} {}", self.from, self.to, request.text));
        let (from, to) = match ingredient {
            Some(_) => (from, to),
            None => (units::as_fluid(from, to, is_british), units::as_fluid(to, from, is_british)),
        };

        let mut value = self.value.unwrap_or(1.0);
        if let Some(rest) = self.rest {
            let smaller = self.rest_unit.as_deref().or(units::next_smaller(from));
            let smaller = smaller.ok_or_else(|| Error::ask("rest_unit", message!("ask-from")))?;
            let smaller = find(smaller, "rest_unit")?;
            if smaller.dimension != from.dimension {
                return Ok(Response::error(answers::incompatible(smaller, from)));
            }
            value += rest * smaller.size / from.size;
        }
        let base = (value + from.zero) * from.size;
        let (base, ingredient) = match (from.dimension, to.dimension, ingredient) {
            (one, other, _) if one == other => (base, None),
            (Dimension::Volume, Dimension::Mass, Some((name, grams))) => (base * grams, Some(name)),
            (Dimension::Mass, Dimension::Volume, Some((name, grams))) => (base / grams, Some(name)),
            _ => return Ok(Response::error(answers::incompatible(from, to))),
        };
        let result = base / to.size - to.zero;
        // Without this, 32 Fahrenheit comes to a few quadrillionths of a degree.
        let result = if result.abs() < to.zero * 1e-12 { 0.0 } else { result };
        let message = answers::converted((value, from), (result, to), ingredient);
        Ok(Response::follow_up(message).data(json!({"result": result, "unit": to.plural})))
    }
}
