use fastrand::Rng;
use jarvis_sdk::discovery::Service;
use jarvis_sdk::message;
use jarvis_sdk::prelude::*;
use jarvis_sdk::testing::FakeHost;

use crate::driver::Apple;
use crate::frames::{Frames, Kind};
use crate::opack::Item;
use crate::pairings::{self, Credentials};
use crate::session::Session;
use crate::setup;
use crate::tlv::{self, Records};

fn bytes(rng: &mut Rng, most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).map(|_| rng.u8(..)).collect()
}

fn item(rng: &mut Rng, depth: u8) -> Item {
    match rng.u8(..if depth == 0 { 6 } else { 8 }) {
        0 => Item::Null,
        1 => Item::Bool(rng.bool()),
        2 => Item::Integer(rng.u64(..) >> rng.u8(..64)),
        3 => Item::Real(rng.f64()),
        4 => Item::Text((0..rng.u8(..100)).map(|_| rng.char(..)).collect()),
        5 => Item::Data(bytes(rng, 300)),
        6 => Item::List((0..rng.u8(..18)).map(|_| item(rng, depth - 1)).collect()),
        _ => Item::Dictionary(
            (0..rng.u8(..18)).map(|_| (item(rng, 0), item(rng, depth - 1))).collect(),
        ),
    }
}

fn announce(host: &FakeHost, name: &str, model: &str) {
    let service = Service::new(name, &["fd00::7", "10.0.0.7"], 49153).with_property("rpMd", model);
    host.add_service("_companion-link._tcp", service);
}

fn frame(kind: Kind, records: &[(u8, &[u8])]) -> Vec<u8> {
    let body = Item::of([("_pd", Item::Data(tlv::encode(records)))]).encode();
    [&[kind as u8], &(body.len() as u32).to_be_bytes()[1..], &body].concat()
}

#[test]
fn opack_reads_back_what_it_wrote_and_no_part_of_it() {
    for seed in 0..1_000 {
        let mut rng = Rng::with_seed(seed);
        let item = item(&mut rng, 2);
        let mut encoded = item.encode();
        assert_eq!(Item::decode(&encoded), Some(item), "seed {seed}");
        let at = rng.usize(..encoded.len());
        assert_eq!(Item::decode(&encoded[..at]), None, "seed {seed}");
        encoded[at] = rng.u8(..);
        if let Some(spoiled) = Item::decode(&encoded) {
            let again = Item::decode(&spoiled.encode()).map(|again| again.encode());
            assert_eq!(again, Some(spoiled.encode()), "seed {seed}");
        }
    }
}

#[test]
fn opack_follows_references_within_bounds() {
    let list = Item::List(vec!["ab".into(), 7.into(), 300.into(), 300.into(), "ab".into()]);
    assert_eq!(Item::decode(b"\xD5\x42ab\x0F\x31\x2C\x01\xA1\xA0"), Some(list));
    assert_eq!(Item::decode(b"\xD1\xA0"), None);
    assert_eq!(Item::decode(&[0xD1; 60_000]), None);
    let large = Item::Data(vec![0; 30_000]).encode();
    assert_eq!(Item::decode(&[&[0xDF], &large[..], &[0xA0; 30_000], &[0x03]].concat()), None);
}

#[test]
fn records_of_any_length_are_read_back() -> Result<()> {
    for seed in 0..1_000 {
        let mut rng = Rng::with_seed(seed);
        let value = [vec![1], bytes(&mut rng, 800)].concat();
        let encoded = tlv::encode(&[(tlv::PROOF, &value), (tlv::STEP, &[3])]);
        assert_eq!(Records::decode(&encoded)?.get(tlv::PROOF)?, value, "seed {seed}");
        let cut = Records::decode(&encoded[..rng.usize(..encoded.len())]);
        assert!(cut.and_then(|cut| cut.array::<1>(tlv::STEP)).is_err(), "seed {seed}");
    }
    Ok(())
}

#[test]
fn only_apple_tvs_and_homepods_are_found() -> Result<()> {
    let host = FakeHost::new();
    for (name, model) in
        [("Den", "AppleTV14,1"), ("Tablet", "iPad13,1"), ("Hall", "AudioAccessory5,1")]
    {
        announce(&host, name, model);
    }
    let found = Apple::default().discover(None)?;
    let ids: Vec<&str> = found.iter().map(|device| &*device.id).collect();
    assert_eq!(ids, ["media_player.apple_den", "media_player.apple_hall"]);
    assert_eq!(found[0].detail("address"), Some("10.0.0.7:49153"));
    Ok(())
}

#[test]
fn no_made_up_answer_passes_for_a_paired_tv() -> Result<()> {
    for seed in 0..200 {
        let (host, mut rng, mut driver) = (FakeHost::new(), Rng::with_seed(seed), Apple::default());
        announce(&host, "Den", "AppleTV14,1");
        let found = driver.discover(None)?;
        let (own_id, tv_id) = ("own".into(), b"tv".into());
        let credentials = Credentials { own_id, own_secret: [1; 32], tv_id, tv_key: [2; 32] };
        pairings::save(&found[0], credentials)?;
        host.on_tcp(move |_, _| {
            let (key, sealed) = ([rng.u8(..); 32], bytes(&mut rng, 200));
            let mut answer =
                frame(Kind::VerifyNext, &[(tlv::PUBLIC_KEY, &key), (tlv::ENCRYPTED, &sealed)]);
            let at = rng.usize(..16);
            answer[at] = rng.u8(..);
            answer
        });
        assert!(driver.states(&found)[0].state.is_err(), "seed {seed}");
    }
    Ok(())
}

#[test]
fn pairing_refuses_keys_outside_the_group_and_a_tv_that_does_not_know_the_pin() -> Result<()> {
    for key in [vec![0; 384], vec![9; 385], vec![0xFF; 384], vec![9; 384]] {
        let records = [(tlv::SALT, &[1; 16][..]), (tlv::PUBLIC_KEY, &key), (tlv::PROOF, &[0; 64])];
        let answer = frame(Kind::SetupNext, &records);
        FakeHost::new().on_tcp(move |_, _| answer.clone());
        let error = setup::Setup::start("10.0.0.7:49153")?.finish("1234").err();
        assert_eq!(error.map(|error| error.message).as_deref(), Some(&*message!("garbled")));
    }
    Ok(())
}

#[test]
fn a_long_refusal_is_cut_short() {
    assert!(crate::session::refusal(&"No. ".repeat(1_000)).message.len() < 300);
}

#[test]
fn a_tv_may_ignore_the_questions_about_its_status_but_no_others() -> Result<()> {
    let start = |ignored: &'static [&str]| {
        FakeHost::new().on_tcp(move |_, request| {
            let request = Item::decode(&request[4..]).unwrap();
            if ignored.contains(&request.get("_i").text().unwrap()) {
                return Vec::new();
            }
            let body = Item::of([("_t", 3.into()), ("_x", request.get("_x").clone())]).encode();
            [&[Kind::Message as u8, 0, 0, body.len() as u8], &body[..]].concat()
        });
        let (own_id, tv_id) = ("own".into(), b"tv".into());
        let credentials = Credentials { own_id, own_secret: [1; 32], tv_id, tv_key: [2; 32] };
        Session::start(Frames::open("10.0.0.7:49153", Duration::from_secs(20))?, &credentials)
    };
    let mut session = start(&["TVRCSessionStart", "FetchAttentionState"])?;
    assert!(session.is_alive(Duration::from_secs(1)));
    session.request("_mcc", Item::Null)?;
    assert_eq!(session.state().state, "unknown");
    assert!(start(&["_sessionStart"]).is_err_and(|error| error.is("timeout")));
    Ok(())
}
