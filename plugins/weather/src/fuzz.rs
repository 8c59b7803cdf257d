use jarvis_sdk::prelude::*;

use crate::GetWeather;

#[test]
fn fuzz_forecasts() {
    let place =
        json!({"name": "Portland", "admin1": "Maine", "latitude": 43.6, "longitude": -70.2});
    let seed = json!({"search": {"results": [place]}, "forecast": crate::tests::forecast()});
    jarvis_fuzz::check_replies([seed], |host, replies| {
        host.set_setting("FORECAST_URL", "http://weather.test");
        host.set_setting("GEOCODING_URL", "http://weather.test");
        host.on_http(move |request| {
            let kind = if request.url.contains("/v1/search") { "search" } else { "forecast" };
            Ok(http::Response::new(200, replies.bytes(kind)))
        });
        let questions = [
            ("general", None),
            ("sunrise", None),
            ("rain", Some("2027-03-02")),
            ("temperature", Some("2027-03-01/2027-03-04")),
            ("wind", Some("2027-03-01T18:00:00+00:00")),
        ];
        let answers = questions.map(|(topic, date)| {
            let question = json!({"place": "Portland, Maine", "topic": topic, "date": date});
            let answer = host.run::<GetWeather>(question.clone());
            assert_eq!(host.run::<GetWeather>(question), answer, "the cache changes nothing");
            answer
        });
        for answer in answers.iter().flatten() {
            let words = jarvis_sdk::english::words(&answer.message);
            assert!(!words.is_empty() && !answer.message.contains("NaN"), "{}", answer.message);
        }
        answers.iter().all(Result::is_ok)
    });
}
