use jarvis_fuzz::check;
use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::frames::{Frames, Kind};
use crate::opack::Item;
use crate::pairings::Credentials;
use crate::session::Session;
use crate::tlv::{self, Records};

#[test]
fn fuzz_apple_opack() {
    let list = Item::List((0..20).map(|number| Item::Integer(3 << (3 * number))).collect());
    let fields = [("list", list), ("real", Item::Real(0.5)), ("data", Item::Data(vec![7; 300]))];
    let seeds = [Item::of(fields).encode(), b"\xD5\x42ab\x0F\x31\x2C\x01\xA1\xA0".to_vec()];
    check(seeds, |input| {
        let Some(written) = Item::decode(input).map(|item| item.encode()) else { return false };
        // Compared as bytes, since a number may be NaN.
        assert_eq!(Item::decode(&written).map(|item| item.encode()).as_ref(), Some(&written));
        assert_eq!(Item::decode(&written[..written.len() - 1]), None);
        true
    });
}

#[test]
fn fuzz_apple_records() {
    check([tlv::encode(&[(tlv::STEP, &[2]), (tlv::PUBLIC_KEY, &[9; 384])])], |input| {
        let Ok(records) = Records::decode(input) else { return false };
        let values = (0..=u8::MAX).filter_map(|kind| Some((kind, records.get(kind).ok()?)));
        let values: Vec<_> = values.filter(|(_, value)| !value.is_empty()).collect();
        let again = Records::decode(&tlv::encode(&values)).expect("what was written is read");
        assert!(values.iter().all(|&(kind, value)| again.get(kind) == Ok(value)));
        true
    });
}

/// What a TV says once it is verified, but without the encryption, which no mutation would pass.
#[test]
fn fuzz_apple_session() {
    let frame = |item: Item| {
        let body = item.encode();
        [&[Kind::Message as u8], &(body.len() as u32).to_be_bytes()[1..], &body].concat()
    };
    let content = || Item::of([("state", 3.into()), ("_mcF", 2.into())]);
    let answer =
        |number: u64| Item::of([("_t", 3.into()), ("_x", number.into()), ("_c", content())]);
    let event = |name: &str| Item::of([("_i", name.into()), ("_c", content())]);
    let refusal = Item::of([("_t", 3.into()), ("_x", 8.into()), ("_em", "Not now".into())]);
    let said =
        [answer(1), answer(2), answer(3), event("_iMC"), answer(7), refusal, event("SystemStatus")];
    check([said.map(frame).concat()], |input| {
        let whole = converse(input, input.len());
        let early = jarvis_fuzz::random_for(input).usize(..=input.len());
        // Cut short, the stream may end the talk early, but must not change what is understood.
        let split = converse(input, early);
        assert!(split == whole || split.is_err_and(|error| error.is("timeout")), "{early}");
        whole.inspect_err(|error| assert!(error.message.chars().count() < 400)).is_ok()
    });
}

/// The first `early` bytes answer the first request, and the rest the second.
fn converse(input: &[u8], early: usize) -> Result<(DeviceState, Option<String>)> {
    let mut parts = vec![input[early..].to_vec(), input[..early].to_vec()];
    FakeHost::new().on_tcp(move |_, _| parts.pop().unwrap_or_default());
    let (own_id, tv_id) = ("own".into(), b"tv".into());
    let credentials = Credentials { own_id, own_secret: [1; 32], tv_id, tv_key: [2; 32] };
    let frames = Frames::open("10.0.0.7:49153", Duration::from_secs(1))?;
    let mut session = Session::start(frames, &credentials)?;
    let refusal = session.request("_mcc", Item::Null).err().map(|error| error.message);
    assert!(refusal.as_ref().is_none_or(|message| message.chars().count() < 400));
    session.catch_up()?;
    Ok((session.state(), refusal))
}
