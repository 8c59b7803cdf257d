//! Whatever happens to the clock, a timer rings when its time is really up.

use std::cell::Cell;

use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::Bell;
use crate::start::SetTimer;
use crate::timer::Timers;

const LENGTH: i64 = 6 * 3600;

#[test]
fn a_timer_has_left_what_is_really_left() {
    for seed in 0..300 {
        let (host, mut random) = (FakeHost::new(), fastrand::Rng::with_seed(seed));
        host.reply::<SetTimer>(json!({"seconds": LENGTH}));
        let left = Cell::new(LENGTH);
        let wait = |seconds: i64| {
            host.advance(Duration::from_secs(seconds.unsigned_abs()));
            host.run_due::<Bell>().unwrap();
            left.set(left.get() - seconds);
        };
        let step = |seconds| host.step_clock::<Bell>(seconds).unwrap();
        for _ in 0..10 {
            let error = 3 + (random.i64(0..1 << 30) >> random.u32(0..24));
            match random.u8(0..4) {
                0 => [error, -error].into_iter().for_each(step),
                1 => {
                    step(-error);
                    wait(random.i64(0..300));
                    step(error);
                }
                2 => {
                    // With no battery, the clock starts from some earlier day.
                    let behind = 86_400 + error;
                    let shown = clock::local(clock::now().add_seconds(-behind)).unwrap();
                    host.set_time(&shown.to_string());
                    host.boot::<Bell>().unwrap();
                    wait(random.i64(0..300));
                    step(behind);
                }
                _ => {
                    // Or it goes on from the shutdown, though the machine was off for a while.
                    let off = random.i64(3..600);
                    wait(1);
                    host.boot::<Bell>().unwrap();
                    step(off);
                    left.set(left.get() - off);
                }
            }
            wait(random.i64(0..600));
            let listed = Timers::load().unwrap().active;
            assert_eq!(listed[0].left_ms(clock::now()), left.get() * 1000, "seed {seed}");
        }
        wait(left.get() - 1);
        assert!(alerts::active().unwrap().is_empty(), "seed {seed}");
        wait(1);
        assert_eq!(alerts::active().unwrap()[0].priority, Priority::Ring, "seed {seed}");
    }
}
