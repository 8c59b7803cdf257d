//! Sentences reach LIFX, Kasa and Govee devices through the Direct manager, and the result is read
//! back from the devices' side.

use std::net::TcpListener;
use std::process::Command;
use std::sync::mpsc;
use std::thread;

use jarvis_test_support::lan::{Simulator, add_neighbours, eventually, loopback_network, python};
use jarvis_test_support::namespace::{LAN_ADDRESS, isolated};
use jarvis_test_support::{Home, assert_contains, run};
use serde_json::{Value, json};

const GOVEE_KEY: &str = "0a1b2c3d-simulated-key";
const GOVEE_ON_LAN: [&str; 3] = ["10.77.0.30", LAN_ADDRESS, "10.77.0.255"];

fn give_kasa_account(home: &Home) {
    home.set_secret("kasa", "KASA_USERNAME", "home@example.com");
    home.set_secret("kasa", "KASA_PASSWORD", "correct horse");
}

#[test]
fn lifx_lights_replace_the_demo_home_and_do_as_they_are_told() {
    let host = loopback_network() + ".1";
    let mut lights = Simulator::start("lifx_lights.py", &[&host, "0"]);
    let home = Home::with_packages(&["lifx"]);
    assert!(home.device_names().len() > 3);
    home.scan_until(Some(&format!("{host}:{}", lights.state("port"))), " 3 devices");
    assert_eq!(home.device_names(), ["Desk Lamp", "Reading Light", "Shelf Strip"]);

    let mut chat = home.open_chat();
    chat.expect("turn on the lights in the study", "Turned on");
    for name in ["Desk Lamp", "Reading Light", "Shelf Strip"] {
        assert_eq!(lights.state(name)["on"], true, "{name}");
    }
    chat.expect("make the desk lamp blue", "to blue");
    eventually("Dimmed", || {
        chat.expect("set the desk lamp to 50 percent", "to 50 percent");
        chat.say("dim the desk lamp")
    });
    let lamp = lights.state("Desk Lamp");
    assert_eq!([&lamp["hue"], &lamp["saturation"], &lamp["brightness"]], [240, 100, 30]);
    chat.expect("what colour is the desk lamp", "is blue");
    chat.expect("set the desk lamp to 3000 kelvin", "to 3000 kelvin");
    let lamp = lights.state("Desk Lamp");
    assert_eq!([&lamp["kelvin"], &lamp["saturation"], &lamp["brightness"]], [3000, 0, 30]);

    chat.expect("make the reading light red", "Reading Light can't");
    chat.expect("set the reading light to 7000 kelvin", "goes from 1500 to 6500 kelvin");
    let zones = lights.state("Shelf Strip")["zones"].take();
    let dimmed: Vec<_> =
        zones.as_array().unwrap().iter().map(|zone| json!([zone[0], 10])).collect();
    assert_ne!(dimmed[0], dimmed[1]);
    chat.expect("set the shelf strip to 10 percent", "to 10 percent");
    eventually(&json!(dimmed).to_string(), || lights.state("Shelf Strip")["zones"].to_string());
    chat.expect("turn off the shelf strip", "Turned off");
    assert_eq!(lights.state("Shelf Strip")["on"], false);
}

#[test]
fn lifx_survives_a_bad_network_a_restart_and_a_new_address() {
    let network = loopback_network();
    let (host, new_host) = (format!("{network}.1"), format!("{network}.2"));
    let mut lights = Simulator::start("lifx_lights.py", &[&host, "0"]);
    lights.trouble("Desk Lamp", "lossy");
    lights.trouble("Shelf Strip", "noisy");
    let home = Home::with_packages(&["lifx"]);
    home.scan_until(Some(&format!("{host}:56701")), " 3 devices");

    let mut chat = home.open_chat();
    lights.trouble("Reading Light", "silent");
    let named = "That didn't work for the Reading Light. It did not answer.";
    home.expect("turn on the lights in the study", named);
    let states = ["Desk Lamp", "Shelf Strip", "Reading Light"].map(|name| lights.state(name));
    assert_eq!(states.map(|state| state["on"] == true), [true, true, false]);
    lights.trouble("Reading Light", "garbled");
    home.expect("turn on the reading light", named);

    home.jarvis(&["devices", "edit", "Desk Lamp", "--name", "Beacon", "--area", "Loft"]).ok();
    home.jarvis(&["devices", "edit", "Shelf Strip", "--hide"]).ok();
    drop(lights);
    let mut lights = Simulator::start("lifx_lights.py", &[&host, "0"]);
    chat.expect("turn on the beacon", "Turned on");
    assert_eq!(lights.state("Desk Lamp")["on"], true);

    drop(lights);
    let mut lights = Simulator::start("lifx_lights.py", &[&new_host, "0"]);
    home.scan_until(Some(&format!("{new_host}:56701")), " 3 devices");
    assert_eq!(home.device_names(), ["Beacon", "Reading Light"]);
    chat.expect("turn on the lights in the loft", "Turned on");
    assert_eq!(lights.state("Desk Lamp")["on"], true);
}

#[test]
fn python_kasa_accepts_the_kasa_simulator() {
    let network = loopback_network();
    let mut devices = Simulator::start("kasa_devices.py", &[&network, "18080"]);
    let seen = run(&mut python("kasa_client.py", &[&network]), "").ok();
    let expected = [
        "Kettle, plug, on",
        "Printer, strip, on",
        "Soldering Iron, strip, on",
        "Floor Lamp, bulb, on",
        "Porch Light, dimmer, on",
        "Attic Light, bulb, on",
        "Bubbler, strip, on",
        "Skimmer, strip, on",
        "Hall Fan, wallswitch, on",
        "Hall Light, wallswitch, on",
        "Toaster, plug, on",
    ];
    assert_eq!(seen.lines().collect::<Vec<_>>(), expected);
    for name in ["Floor Lamp", "Porch Light", "Attic Light", "Hall Light"] {
        assert_eq!(devices.state(name)["brightness"], 40, "{name}");
    }
}

#[test]
fn legacy_kasa_devices_obey_outlet_by_outlet() {
    let network = loopback_network();
    let mut devices = Simulator::start("kasa_devices.py", &[&network, "18080"]);
    let home = Home::with_packages(&["kasa"]);
    for (host, found) in [(17, " 1 device"), (18, " 2 devices"), (19, " 1 device")] {
        home.scan_until(Some(&format!("{network}.{host}")), found);
    }
    devices.trouble("Bench Strip", "lossy");
    devices.trouble("Floor Lamp", "noisy");

    let mut chat = home.open_chat();
    home.expect("turn on the kettle", "Turned on");
    chat.expect("turn on the soldering iron", "Turned on");
    let states = ["Kettle", "Soldering Iron", "Printer"].map(|name| devices.state(name));
    assert_eq!(states.map(|state| state["on"] == true), [true, true, false]);
    chat.expect("set the floor lamp to 35 percent", "to 35 percent");
    chat.expect("make the floor lamp green", "to green");
    let green =
        json!({"on": true, "hue": 120, "saturation": 100, "brightness": 35, "color_temp": 0});
    assert_eq!(devices.state("Floor Lamp"), green);
    chat.expect("set the floor lamp to 5000 kelvin", "to 5000 kelvin");
    assert_eq!(devices.state("Floor Lamp")["color_temp"], 5000);
    devices.trouble("Kettle", "garbled");
    home.expect("turn off the kettle", "That didn't work for the Kettle.");
}

#[test]
fn klap_devices_need_the_account_and_survive_a_restart() {
    let network = loopback_network();
    let start = || Simulator::start("kasa_devices.py", &[&network, "18080"]);
    let at = |host: u8| format!("{network}.{host}:18080");
    let mut devices = start();
    let home = Home::with_packages(&["kasa"]);
    home.scan_until(Some(&at(20)), "`jarvis secret set kasa KASA_USERNAME`");
    give_kasa_account(&home);
    for (host, found) in [(20, " 1 device"), (21, " 1 device"), (22, " 2 devices")] {
        home.scan_until(Some(&at(host)), found);
    }

    let mut chat = home.open_chat();
    for name in ["Porch Light", "Attic Light"] {
        eventually("Brightened", || {
            chat.expect(&format!("set the {name} to 25 percent"), "to 25 percent");
            chat.say(&format!("brighten the {name}"))
        });
        assert_eq!(devices.state(name), json!({"on": true, "brightness": 45}));
    }
    chat.expect("turn on the skimmer", "Turned on");
    assert_eq!(["Skimmer", "Bubbler"].map(|name| devices.state(name)["on"] == true), [true, false]);

    drop(devices);
    let mut devices = start();
    devices.trouble("Porch Light", "silent");
    home.expect("turn on all the lights", "That didn't work for the Porch Light.");
    assert_eq!(devices.state("Attic Light")["on"], true);
    devices.trouble("Attic Light", "garbled");
    home.expect("turn off the attic light", "That didn't work for the Attic Light.");
}

#[test]
fn new_kasa_firmware_may_offer_tpap_shut_others_out_and_wait_for_a_probe() {
    isolated(|| {
        let mut devices = Simulator::start("kasa_devices.py", &["127.0.0", "80"]);
        let (home, at) = (Home::with_packages(&["kasa"]), "127.0.0.21");
        give_kasa_account(&home);
        devices.trouble("Attic Light", "shut");
        home.scan_until(Some(at), "Turn on Third-Party Compatibility");
        devices.trouble("Attic Light", "tpap");
        home.scan_until(Some(at), " 1 device");

        devices.trouble("Attic Light", "cold");
        assert_contains(home.jarvis(&["ask", "turn on the attic light"]).ok(), "Turned on");
        assert_eq!(devices.state("Attic Light")["on"], true);
    });
}

#[test]
fn kasa_devices_on_the_aes_transport_obey_before_and_after_an_update() {
    isolated(|| {
        let mut devices = Simulator::start("kasa_devices.py", &["127.0.0", "80"]);
        let home = Home::with_packages(&["kasa"]);
        give_kasa_account(&home);
        home.scan_until(Some("127.0.0.23"), "ALLOW_AES_LOGIN");
        home.set_secret("kasa", "ALLOW_AES_LOGIN", "true");
        home.scan_until(Some("127.0.0.23"), " 2 devices");
        // With a port, the probe goes unanswered, and the transport has to be guessed.
        home.scan_until(Some("127.0.0.24:80"), " 1 device");

        let check = |devices: &mut Simulator, sentence: &str, name: &str, state: Value| {
            let reply = home.ask_and_wait(sentence);
            assert_eq!(devices.state(name), state, "{reply}");
        };
        check(&mut devices, "turn on the toaster", "Toaster", json!({"on": true}));
        let dimmed = json!({"on": true, "brightness": 30});
        check(&mut devices, "set the hall light to 30 percent", "Hall Light", dimmed);
        devices.trouble("Hall Switch", "updated");
        let third_speed = json!({"on": true, "fan_speed_level": 3});
        check(&mut devices, "set the hall fan to 75 percent", "Hall Fan", third_speed);
    });
}

#[test]
fn a_slow_govee_light_is_found_without_multicast_and_a_slow_cloud_is_waited_for() {
    isolated(|| {
        add_neighbours();
        let mut govee = Simulator::start("govee_devices.py", &GOVEE_ON_LAN);
        let home = Home::with_packages(&["govee"]);
        govee.trouble("router", "drops multicast");
        home.scan_until(None, " 1 device");
        govee.trouble("router", "drops all");
        home.set_secret("govee", "CLOUD_URL", "http://127.0.0.1:8443");
        home.set_secret("govee", "GOVEE_API_KEY", GOVEE_KEY);
        home.scan_until(None, " 2 devices");

        let requests = govee.state("cloud");
        govee.trouble("Bedside Lamp", "slow");
        assert_contains(home.jarvis(&["ask", "turn on the bedside lamp"]).ok(), "Turned on");
        assert_eq!(govee.state("cloud"), requests);
        govee.trouble("cloud", "slow");
        assert_contains(home.jarvis(&["ask", "turn on the humidifier"]).ok(), "Turned on");
        assert_eq!(govee.state("Humidifier")["powerSwitch"], 1);
    });
}

/// Govee's fixed port for answers can be held by only one test in a namespace.
#[test]
fn a_govee_light_obeys_its_real_client_and_jarvis() {
    isolated(drive_govee_light);
}

fn drive_govee_light() {
    let mut devices = Simulator::start("govee_devices.py", &["127.0.0.2"]);
    assert_eq!(run(&mut python("govee_client.py", &["127.0.0.2"]), "").ok(), "H6008 True 40\n");
    let home = Home::with_packages(&["govee"]);
    home.scan_until(Some("127.0.0.2"), " 1 device");
    home.jarvis(&["devices", "edit", "Govee H6008 724E", "--name", "Night Light"]).ok();

    home.expect("what colour is the night light", "is green");
    devices.trouble("Bedside Lamp", "lossy");
    home.expect("make the night light red", "to red");
    devices.trouble("Bedside Lamp", "noisy");
    home.expect("set the night light to 70 percent", "to 70 percent");
    let red =
        json!({"powerSwitch": 1, "brightness": 70, "colorRgb": 0xFF0000, "colorTemperatureK": 0});
    assert_eq!(devices.state("Bedside Lamp"), red);

    drop(devices);
    home.expect("turn on the night light", "That didn't work for the Night Light.");
    let mut devices = Simulator::start("govee_devices.py", &["127.0.0.2"]);
    home.expect("set the night light to 5000 kelvin", "to 5000 kelvin");
    assert_eq!(devices.state("Bedside Lamp")["colorTemperatureK"], 5000);
    assert_eq!(devices.state("cloud")["requests"], 0);
}

#[test]
fn one_scan_finds_every_protocol_and_govee_falls_back_to_its_cloud() {
    isolated(scan_whole_network);
}

fn scan_whole_network() {
    add_neighbours();
    let lifx = Simulator::start("lifx_lights.py", &[LAN_ADDRESS, "56700"]);
    let mut kasa = Simulator::start("kasa_devices.py", &["10.77.0", "80", "10.77.0.255"]);
    let home = Home::with_packages(&["lifx", "kasa", "govee"]);
    give_kasa_account(&home);
    let report = home.scan_until(None, " 11 devices");
    assert_contains(report, "govee: No light answered.");

    let mut govee = Simulator::start("govee_devices.py", &GOVEE_ON_LAN);
    home.set_secret("govee", "CLOUD_URL", "http://127.0.0.1:8443");
    home.set_secret("govee", "GOVEE_API_KEY", "mistyped-key");
    assert_contains(home.scan_until(None, " 12 devices"), "Govee refused the API key.");
    home.set_secret("govee", "GOVEE_API_KEY", GOVEE_KEY);
    let rediscover = || home.jarvis(&["agents", "run", "rediscover"]).ok();
    rediscover();
    // A running host takes over what the agent found.
    let mut chat = home.open_chat();
    eventually("Humidifier", || {
        rediscover();
        home.device_names().join(", ")
    });
    drop(lifx);
    home.scan_until(None, " 13 devices");

    chat.expect("turn on the attic light", "Turned on");
    assert_eq!(kasa.state("Attic Light")["on"], true);
    govee.trouble("cloud", "garbled");
    chat.expect("turn on the humidifier", "made no sense");
    home.expect("set the bedside lamp to 60 percent", "to 60 percent");
    govee.trouble("cloud", "none");
    govee.trouble("Bedside Lamp", "silent");
    home.expect("make the bedside lamp blue", "to blue");
    let blue =
        json!({"powerSwitch": 1, "brightness": 60, "colorRgb": 0xFF, "colorTemperatureK": 0});
    assert_eq!(govee.state("Bedside Lamp"), blue);
    home.expect("set the bedside lamp to 9000 kelvin", "goes from 2700 to 6500 kelvin");
    chat.expect("turn on the humidifier", "Turned on");
    chat.expect("is the humidifier on", "Yes");

    govee.trouble("cloud", "busy");
    chat.expect("turn off the humidifier", "too many requests");
    let requests = govee.state("cloud");
    chat.expect("turn off the humidifier", "too many requests");
    assert_eq!(govee.state("cloud"), requests);
}

#[test]
fn nothing_connects_further_than_the_home_lets_it_reach() {
    isolated(|| {
        // To the host this is the internet, though it leads nowhere but here.
        let script = "PATH=$PATH:/usr/sbin:/sbin; ip route add local 203.0.113.0/24 dev lo";
        run(Command::new("sh").args(["-c", script]), "").ok();
        let (server, (caller, calls)) = (TcpListener::bind("0.0.0.0:80").unwrap(), mpsc::channel());
        thread::spawn(move || server.incoming().try_for_each(|_| caller.send(())));

        for (reach, within, beyond) in
            [("local", LAN_ADDRESS, "203.0.113.9"), ("loopback", "127.0.0.1", LAN_ADDRESS)]
        {
            for host in [within, beyond] {
                let (home, url) = (Home::with_packages(&["lifx"]), format!("http://{host}"));
                let llm = format!("[llm]\nprovider = \"server\"\nurl = {url:?}\nmodel = \"any\"");
                home.write("home/config.toml", format!("network.reach = {reach:?}\n{llm}"));
                home.set_secret("weather", "GEOCODING_URL", &url);
                for args in [
                    &["ask", "what's the weather in Accra"][..],
                    &["ask", "why do cats purr"],
                    &["pantry", "registry", "add", "far", &format!("{url}/far.git")],
                    &["models", "pull", "embedding"],
                ] {
                    let mut command = home.command(args);
                    command.env_remove("JARVIS_OFFLINE").env("JARVIS_HUB", &url);
                    let output = run(&mut command, "");
                    let said = output.stdout + &output.stderr;
                    let outcome = (calls.try_iter().count() > 0, said.contains("network.reach"));
                    assert_eq!(outcome, (host == within, host == beyond), "{url} {args:?}: {said}");
                }
                let scan = home.jarvis(&["devices", "scan"]);
                let said = scan.stdout + &scan.stderr;
                assert_eq!(said.contains("network.reach"), reach == "loopback", "{said}");
            }
        }
    });
}
