//! Signing in to a real authorization server, Django OAuth Toolkit.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use serde_json::{Value, json};

use jarvis_test_support::phone::Phone;
use jarvis_test_support::served::{Api, Served, wait_for};
use jarvis_test_support::{Home, assert_contains, project};

struct Provider {
    child: Child,
    api: Api,
}

impl Provider {
    fn start(served: &Served, manner: &str) -> Self {
        let python = env::var("JARVIS_TEST_PYTHON")
            .expect("JARVIS_TEST_PYTHON is not set: run scripts/test");
        let mut command = Command::new(python);
        command
            .arg(project().join("tests/server/provider.py"))
            .arg(served.home.scratch().join("provider.db"));
        let mut child = command
            .arg(format!("{}/oauth/callback", served.url))
            .arg(manner)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next();
        let url = url.expect("the provider did not start: run scripts/test").unwrap();
        Self { child, api: Api { url, token: None } }
    }

    /// Does as a browser would, and returns the host's path that it is sent back to.
    fn visit(&self, phone: &Phone, package: &str) -> String {
        let page = phone.api.post(&format!("/api/v1/oauth/{package}"), Value::Null).ok();
        let answer =
            self.api.get(page["url"].as_str().unwrap().strip_prefix(&self.api.url).unwrap());
        answer.header("location").strip_prefix(&phone.api.url).unwrap().to_owned()
    }
}

impl Drop for Provider {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn declaration(scope: &str, token_path: &str) -> String {
    format!(
        "\n[oauth]\nprovider = 'Toolkit'\nserver-setting = 'SERVER'
         authorize-url = '/o/authorize/'\ntoken-url = '{token_path}'\nscopes = ['{scope}']
         token-setting = 'TOKEN'\nclient-id = 'jarvis'\nclient-secret-setting = 'SECRET'
         [[settings]]\nkey = 'TOKEN'\nsealed-to = ['setting:SERVER']
         [[settings]]\nkey = 'SECRET'\nsealed-to = ['setting:SERVER']\nrequired = false\n"
    )
}

fn install_bare(home: &Home, provider: &Provider, name: &str, declaration: &str) {
    let server = "[[settings]]\nkey = 'SERVER'\ntype = 'url'\nsensitive = false";
    let package =
        format!("[package]\nname = '{name}'\nversion = '1.0.0'\ndescription = 'Signs in.'");
    home.write(&format!("{name}/plugin.toml"), package + declaration + server);
    home.jarvis(&["pantry", "install", "--local", name, "--yes"]).ok();
    home.pipe(&["secret", "set", name, "SERVER"], &provider.api.url).ok();
}

#[test]
fn a_sign_in_reaches_a_plugin_sealed_is_refreshed_shared_and_asked_for_again() {
    let home = Home::new();
    let served = Served::start(&home);
    let (provider, phone) = (Provider::start(&served, "standard"), Phone::pair(&served));
    let folder = "tests/plugins/unruly";
    home.install(folder);
    let manifest = home.scratch().join(folder).join("plugin.toml");
    fs::write(
        &manifest,
        fs::read_to_string(&manifest).unwrap() + &declaration("calendar", "/o/token/"),
    )
    .unwrap();
    home.jarvis(&["pantry", "install", "--local", folder, "--yes"]).ok();
    phone.api.post("/api/v1/oauth/unruly", Value::Null).refused(503);
    home.pipe(&["secret", "set", "unruly", "SERVER"], &provider.api.url).ok();
    let status = |package| phone.snapshot(package).1["oauth"].clone();
    let come_back = |path: &str| served.stranger().get(path).header("location").to_owned();
    let ask_provider = || {
        let to = format!("{}/generation", provider.api.url);
        let step = json!({"do": "net.http-body", "to": to, "headers": {"Authorization": "Bearer $TOKEN$"}});
        let call = json!({"arguments": {"step": step.to_string()}, "quiet": true});
        phone.api.post("/api/v1/commands/perform", call).ok()["reply"].as_str().unwrap().to_owned()
    };
    assert_contains(ask_provider(), "sign in to Toolkit");

    assert_contains(come_back(&provider.visit(&phone, "unruly")), "invalid_client");
    home.pipe(&["secret", "set", "unruly", "SECRET"], "the app's secret").ok();
    let callback = provider.visit(&phone, "unruly");
    assert_eq!(come_back(&callback), "/#settings?oauth=ok");
    assert_contains(come_back(&callback), "oauth=failed");
    assert_eq!(status("unruly")["state"], "signed-in");
    // Tokens last six seconds, and each refresh token works once.
    wait_for(|| ask_provider().parse::<u32>().ok().filter(|generation| *generation > 2));

    let share = |name: &str| phone.api.post(&format!("/api/v1/oauth/{name}/share"), Value::Null);
    install_bare(&home, &provider, "sibling", &declaration("calendar", "/o/token/"));
    install_bare(&home, &provider, "greedy", &declaration("mail", "/o/token/"));
    install_bare(&home, &provider, "namesake", &declaration("calendar", "/elsewhere"));
    let has_token = |package| {
        let settings = home.json(&["secret", "list", package]);
        settings.as_array().unwrap().iter().any(|it| it["key"] == "TOKEN" && it["set"] == true)
    };
    assert_eq!(status("sibling")["can_share"], "unruly");
    assert!(!has_token("sibling"));
    share("sibling").ok();
    assert!(has_token("sibling"));
    share("greedy").refused(409);
    share("namesake").refused(409);

    provider.api.get("/withdraw");
    let alert = wait_for(|| phone.api.get("/api/v1/alerts").ok()["alerts"].get(1).cloned());
    assert_contains(alert["message"].to_string(), "Sign in to Toolkit again");
    assert_eq!(status("unruly")["state"], "expired");
    assert_contains(ask_provider(), "sign in to Toolkit");
    assert_eq!(come_back(&provider.visit(&phone, "unruly")), "/#settings?oauth=ok");
    assert_eq!(status("sibling")["state"], "signed-in");
    assert_eq!(phone.api.get("/api/v1/alerts").ok()["alerts"], json!([]));

    // An update that names other addresses loses the sign-in.
    install_bare(&home, &provider, "sibling", &declaration("calendar", "/elsewhere"));
    wait_for(|| (!has_token("sibling")).then_some(()));
    phone.api.send("DELETE", "/api/v1/oauth/unruly", Value::Null).ok();
    assert!(!has_token("unruly"));
}

#[test]
fn a_sign_in_lasts_with_a_provider_that_wants_the_secret_in_the_body_and_is_sparing_with_tokens() {
    let home = Home::new();
    let served = Served::start(&home);
    let (provider, phone) = (Provider::start(&served, "awkward"), Phone::pair(&served));
    let sign_in = |package| {
        let back = served.stranger().get(&provider.visit(&phone, package));
        assert_eq!(back.header("location"), "/#settings?oauth=ok");
    };
    let refreshes = || {
        let mut answer = ureq::get(format!("{}/refreshes", provider.api.url)).call().unwrap();
        answer.body_mut().read_json::<u32>().unwrap()
    };
    let assert_lasts = |package| {
        let before = refreshes();
        wait_for(|| {
            assert_eq!(phone.snapshot(package).1["oauth"]["state"], "signed-in");
            (refreshes() > before).then_some(())
        });
    };
    let plain = declaration("calendar", "/o/token/");
    let offline = plain.replace("/o/authorize/", "/o/authorize/?access_type=offline");
    for (package, declaration) in [("plain", plain), ("offline", offline)] {
        install_bare(&home, &provider, package, &declaration);
        home.pipe(&["secret", "set", package, "SECRET"], "the app's secret").ok();
    }

    sign_in("plain");
    sign_in("plain");
    assert_lasts("plain");
    // With no refresh token left to keep, only the consent page brings another.
    phone.api.send("DELETE", "/api/v1/oauth/plain", Value::Null).ok();
    sign_in("offline");
    assert_lasts("offline");
}
