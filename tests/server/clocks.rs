//! HTTPS on a host whose clock is wrong, as curl sees it with a clock that is right.

use std::fs;
use std::process::Command;
use std::time::UNIX_EPOCH;

use serde_json::json;

use super::transport::{curl, tool};
use jarvis_test_support::served::Served;
use jarvis_test_support::{Home, assert_contains, faketime, run};

const DAY: i64 = 86_400;
const IN_1970: i64 = DAY;
const IN_2090: i64 = 120 * 365 * DAY;
const NEW_KEY: &str = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

fn shift_clock(home: &Home, seconds: i64) {
    let next = home.write("next-offset", format!("{seconds:+}"));
    fs::rename(next, home.scratch().join("offset")).unwrap();
}

fn serve_at(home: &Home, unix_seconds: i64) -> Served<'_> {
    shift_clock(home, unix_seconds - UNIX_EPOCH.elapsed().unwrap().as_secs() as i64);
    let mut command = home.command(&["serve", "--bind", "127.0.0.1:0", "--json", "--tls"]);
    command.env("LD_PRELOAD", &*faketime::LIBRARY);
    command.env("FAKETIME_TIMESTAMP_FILE", home.scratch().join("offset"));
    command.env("FAKETIME_NO_CACHE", "1").env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    Served::run(home, &mut command)
}

fn certify_on(home: &Home, date: &str, options: &str) {
    let mut openssl = Command::new("openssl");
    openssl.env("LD_PRELOAD", &*faketime::LIBRARY).env("FAKETIME", format!("@{date} 00:00:00"));
    openssl.args(format!("req -x509 {NEW_KEY} {options}").split(' '));
    run(openssl.current_dir(home.scratch()), "").ok();
}

fn install_authority(served: &Served) {
    curl(served.home, &format!("--insecure {}/ca.crt --output ca.crt", served.url)).ok();
    tool(served.home, "openssl x509 -inform der -in ca.crt -out ca.pem").ok();
}

#[track_caller]
fn assert_trusted(served: &Served) {
    curl(served.home, &format!("--cacert ca.pem {}/health", served.url)).ok();
}

#[test]
fn https_works_as_soon_as_the_clock_is_right() {
    for wrong in [IN_1970, IN_2090] {
        let home = Home::new();
        for is_first_start in [true, false] {
            let served = serve_at(&home, wrong);
            if is_first_start {
                install_authority(&served);
                assert_contains(home.jarvis(&["doctor"]).ok(), "host's certificate is not valid");
            } else if wrong == IN_1970 {
                // The good certificate is still in use.
                assert_trusted(&served);
            }
            shift_clock(&home, 0);
            assert_trusted(&served);
        }
        assert_contains(home.jarvis(&["doctor"]).ok(), "host's certificate is in date");
    }
}

#[test]
fn an_authority_dated_by_a_wrong_clock_is_noticed_and_mended() {
    for (date, wrong) in [("1970-01-03", IN_1970), ("2090-01-01", IN_2090)] {
        let home = Home::new();
        let files = "-keyout old.key -out old.pem -subj /CN=Old -days 7300";
        certify_on(&home, date, files);
        let read = |name: &str| fs::read_to_string(home.scratch().join(name)).unwrap();
        let record = json!({
            "format": 1, "issuer": "Old", "issued": wrong * 1000,
            "subjects": {"names": ["localhost"], "addresses": ["127.0.0.1"]},
            "certificate": read("old.pem"), "key": read("old.key"),
        });
        home.write("home/tls/authority.json", record.to_string());
        assert_contains(home.jarvis(&["doctor"]).fails(3), "authority is not valid");

        let served = serve_at(&home, wrong);
        shift_clock(&home, 0);
        install_authority(&served);
        assert_trusted(&served);
        home.jarvis(&["doctor"]).ok();
    }
}

#[test]
fn doctor_notices_that_the_users_own_certificate_has_expired() {
    let home = Home::new();
    home.write("home/config.toml", "[server]\ncertificate = 'own.pem'\nkey = 'own.key'");
    let files = "-keyout home/own.key -out home/own.pem -subj /CN=own";
    certify_on(&home, "2020-01-01", files);
    assert_contains(home.jarvis(&["doctor"]).fails(3), "server.certificate is not valid");
}
