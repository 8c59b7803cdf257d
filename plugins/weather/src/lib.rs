//! Weather and forecasts from Open-Meteo (<https://open-meteo.com>, CC BY 4.0).

mod english;
mod forecast;
#[cfg(test)]
mod fuzz;
mod period;
mod places;
mod report;
mod server;
#[cfg(test)]
mod tests;
mod units;

use jarvis_sdk::Effect;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use serde::{Deserialize, Serialize};

use crate::forecast::Forecast;
use crate::period::Period;
use crate::places::Place;
use crate::report::Forecaster;
use crate::units::Units;

export!(commands: [GetWeather], setup: GetWeather);

const HOME: &str = "LOCATION";

/// Give the weather outside or the forecast, and the times of sunrise and sunset.
#[derive(Arguments)]
struct GetWeather {
    /// A town or city, if not home.
    place: Option<String>,
    /// The day, days or time, if not now.
    date: Option<When>,
    /// What the question is about.
    topic: Option<Topic>,
}

#[derive(Clone, Copy, PartialEq, Eq, Choice)]
enum Topic {
    General,
    Temperature,
    Rain,
    Snow,
    Wind,
    Sun,
    Humidity,
    Sunrise,
    Sunset,
}

/// Marks a question as being about where the home is.
#[derive(Serialize, Deserialize)]
struct Asked {
    where_home_is: bool,
}

impl Command for GetWeather {
    const EFFECT: Effect = Effect::Reads;

    fn run(self, request: &Request) -> Result<Response> {
        let named = self.place.filter(|place| !english::means_home(place));
        let Some(name) =
            named.clone().map_or_else(|| settings::get(HOME), |name| Ok(Some(name)))?
        else {
            return Ok(ask_for_place(message!("where-is-home"), true));
        };
        let was_asked = request.metadata().is_some_and(|asked: Asked| asked.where_home_is);
        let is_new_home = was_asked && !english::asks_afresh(&request.text, &name);
        let Some(place) = places::find(&name)? else {
            return Ok(ask_for_place(message!("not-found", name), is_new_home || named.is_none()));
        };
        let mut sentences = Vec::new();
        if is_new_home {
            settings::set(HOME, &name)?;
            sentences.push(remembered(&place));
        }

        let forecast = Forecast::at(&place)?;
        let topic = self.topic.unwrap_or(Topic::General);
        let period = Period::of(self.date, topic, &forecast)?;
        let forecaster = Forecaster {
            forecast: &forecast,
            units: Units::of_home()?,
            place: (named.is_some() && !is_new_home).then_some(&place),
            today: forecast.today()?,
        };
        sentences.push(forecaster.report(topic, &period)?);
        let data = json!({"place": place.name, "source": "Open-Meteo.com"});
        Ok(Response::success(sentences.join(" ")).data(data))
    }
}

impl jarvis_sdk::Setup for GetWeather {
    fn check() -> Result<String> {
        let Some(name) = settings::get(HOME)? else { return Ok(message!("checked-nowhere")) };
        let place = places::find(&name)?;
        let place = place.ok_or_else(|| Error::not_found(message!("not-found", name)))?;
        Forecast::at(&place).map(|_| remembered(&place))
    }
}

/// Says which of the world's towns of that name it is, so that a mistake is noticed.
fn remembered(Place { name, admin1, country, .. }: &Place) -> String {
    match [admin1, country].into_iter().find(|region| !region.is_empty() && *region != name) {
        Some(region) => message!("remembered-with-region", name, region),
        None => message!("remembered", name),
    }
}

fn ask_for_place(question: String, where_home_is: bool) -> Response {
    Response::question("place", question).metadata(json!(Asked { where_home_is }))
}
