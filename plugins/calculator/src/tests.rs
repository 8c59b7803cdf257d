use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Calculate;
use crate::convert::ConvertMeasurement;

fn work_out(host: &FakeHost, expression: &str) -> Response {
    host.run::<Calculate>(json!({"expression": expression})).unwrap()
}

fn assert_results(host: &FakeHost, sums: &[(&str, f64)]) {
    for (sum, expected) in sums {
        let response = work_out(host, sum);
        let result = response.data["result"].as_f64();
        let is_right = result.is_some_and(|result| (result - expected).abs() < 1e-9);
        assert!(is_right, "{sum}: {}", response.message);
    }
}

#[test]
fn commands_json_is_current() {
    jarvis_sdk::assert_commands_json!();
}

#[test]
fn spoken_sums_are_worked_out() {
    let sums = [
        ("2 plus 3 times 4", 14.0),
        ("(2+3)*4", 20.0),
        ("2 plus 3 all times 4", 20.0),
        ("10 minus 3 minus 2", 5.0),
        ("2^3^2", 512.0),
        ("-2 squared", -4.0),
        ("minus 5 plus 3", -2.0),
        ("6 times negative 2", -12.0),
        ("3x4", 12.0),
        ("1,200.50 divided by 2", 600.25),
        ("2 million over 4", 500_000.0),
        ("15% of 80", 12.0),
        ("a 20 percent tip on $45", 9.0),
        ("80 plus 10 percent", 88.0),
        ("add 10 percent to 80", 88.0),
        ("25 percent off 60", 45.0),
        ("what percent of 80 is 20", 25.0),
        ("20 out of 50 as a percentage", 40.0),
        ("the square root of 81 plus 1", 10.0),
        ("cube root of minus 27", -3.0),
        ("the 4th root of 16", 2.0),
        ("2 to the 10th power", 1024.0),
        ("2 to the power of 5", 32.0),
        ("2 thirds of 90", 60.0),
        ("half of 3 quarters", 0.375),
        ("2 and a half times 4", 10.0),
        ("subtract 4 from 9", 5.0),
        ("9 take away 4", 5.0),
        ("divide 12 by 4", 3.0),
        ("add 2 and 3 and multiply by 4", 20.0),
        ("the sum of 1, 2 and 3", 6.0),
        ("the average of 2, 4 and 9", 5.0),
        ("the difference between 3 and 10", 7.0),
        ("split 90 between 4 people", 22.5),
        ("3/4 of 80", 60.0),
        ("1/2 divided by 1/4", 2.0),
        ("8/2/4", 1.0),
        ("take 12 away from 50", 38.0),
        ("how many times does 8 go into 96", 12.0),
        ("split 90 into 3", 30.0),
        ("two thousand one hundred and forty-five plus a hundred", 2245.0),
        ("one point two five million over point five", 2_500_000.0),
        ("add twenty and five", 25.0),
        ("5 factorial", 120.0),
        ("17 mod 5", 2.0),
        ("could you help me with 7 times 8 for my homework?", 56.0),
    ];
    assert_results(&FakeHost::new(), &sums);
}

#[test]
fn each_sum_can_go_on_from_the_last() {
    let sums = [
        ("6 times 7", 42.0),
        ("now times two", 84.0),
        ("add 6 to that", 90.0),
        ("minus 10", 80.0),
        ("and divide it by 4", 20.0),
        ("halve it", 10.0),
        ("squared", 100.0),
        ("take 19 off", 81.0),
        ("what's the square root of that", 9.0),
        ("subtract that from 10", 1.0),
    ];
    assert_results(&FakeHost::new(), &sums);
}

#[test]
fn only_plain_arithmetic_is_claimed_early() {
    let host = FakeHost::new();
    assert_eq!(host.pre_route::<Calculate>("double it"), None);
    assert_eq!(host.pre_route::<Calculate>("fifty percent"), None);
    assert!(host.pre_route::<Calculate>("what's two thirds of ninety").is_some());
    assert_eq!(work_out(&host, "1 plus 1").kind, ResponseKind::FollowUp);
    assert!(host.pre_route::<Calculate>("double it").is_some());
    for other in ["add 5 minutes", "turn it off", "add 2 eggs", "what is it", "and 5", "half"] {
        assert_eq!(host.pre_route::<Calculate>(other), None, "{other}");
    }
}

#[test]
fn answers_say_the_sum_back_and_admit_rounding_or_defeat() {
    let host = FakeHost::new();
    for (sum, answer) in [
        ("times 2", "I have no result to go on from. What's the whole sum?"),
        ("0.1 + 0.2 - 0.3", "0.1 plus 0.2 minus 0.3 is 0."),
        ("10 / 3", "10 divided by 3 is about 3.3333."),
        ("3 - 5", "3 minus 5 is minus 2."),
        ("2^80", "2 to the power of 80 is about 1.2089 times 10 to the power of 24."),
        ("1 / 0", "You can't divide by zero."),
        ("root of -4", "That has no answer among the real numbers."),
        ("9^9^9", "That number is too big for me."),
        ("cosine 30 plus 1", "I can only do arithmetic, percentages, powers and roots."),
        ("2 hours plus 30", "I didn't follow that sum. What should I work out?"),
        (&"(".repeat(5000), "That sum is too long. Try it a part at a time."),
    ] {
        assert_eq!(work_out(&host, sum).message, answer);
    }
}

fn convert(host: &FakeHost, value: f64, from: &str, to: &str) -> String {
    let arguments = json!({"value": value, "from": from, "to": to});
    host.reply::<ConvertMeasurement>(arguments)
}

#[test]
fn measurements_convert() {
    let host = FakeHost::new();
    for (value, from, to, answer) in [
        (10.0, "kilometers", "miles", "10 kilometres is about 6.21 miles."),
        (11.0, "stone", "kg", "11 stone is about 69.85 kilograms."),
        (1.0, "a cup", "ounces", "1 cup is 8 US fluid ounces."),
        (3.0, "tsp", "tablespoons", "3 teaspoons is 1 tablespoon."),
        (2.0, "cups of flour", "grams", "2 cups of flour is about 251 grams."),
        (32.0, "°F", "degrees centigrade", "32 degrees Fahrenheit is 0 degrees Celsius."),
        (-40.0, "c", "f", "Minus 40 degrees Celsius is minus 40 degrees Fahrenheit."),
        (60.0, "miles an hour", "km/h", "60 miles per hour is about 96.56 kilometres per hour."),
        (1.0, "acre", "sq ft", "1 acre is 43560 square feet."),
        (1.0, "week", "hours", "1 week is 168 hours."),
        (2.0, "GB", "megabits", "2 gigabytes is 16000 megabits."),
        (
            1.0,
            "mile",
            "kilos",
            "I can't convert miles to kilograms: they measure different things.",
        ),
        (5.0, "pounds", "euros", "I can't convert money, since I have no exchange rates."),
        (1.0, "smidgen", "ml", "I don't know the unit \"smidgen\". Which unit do you mean?"),
    ] {
        assert_eq!(convert(&host, value, from, to), answer);
    }
}

#[test]
fn a_pint_depends_on_where_you_live() {
    let host = FakeHost::new();
    assert_eq!(convert(&host, 1.0, "pint", "ml"), "1 US pint is about 473.18 millilitres.");
    host.set_zone("Europe/London");
    assert_eq!(convert(&host, 1.0, "pint", "ml"), "1 imperial pint is about 568.26 millilitres.");
}
