//! A network of the test's own, where it may use well-known ports, broadcast and multicast; and
//! mounts of its own.

use std::process::Command;
use std::{env, thread};

/// The test's address on its LAN, whose one link leads back to it.
pub const LAN_ADDRESS: &str = "10.77.0.1";
const INSIDE: &str = "JARVIS_TEST_IS_IN_NAMESPACE";

/// Starts the calling test again in new network and mount namespaces, and runs `test` there.
pub fn isolated(test: impl FnOnce()) {
    if env::var_os(INSIDE).is_some() {
        return test();
    }
    let script = format!(
        r#"set -e; PATH=$PATH:/usr/sbin:/sbin
        ip link add lan type veth peer name stub; ip address add {LAN_ADDRESS}/24 dev lan
        for link in lo lan stub; do ip link set $link up; done
        exec "$0" --exact "$1""#
    );
    let output = Command::new("unshare")
        .args(["--map-root-user", "--net", "--mount", "sh", "-c", &script])
        .arg(env::current_exe().unwrap())
        .arg(thread::current().name().unwrap())
        .env(INSIDE, "1")
        .output()
        .expect("unshare is missing: run scripts/test");
    let [report, errors] = [&output.stdout, &output.stderr].map(|all| String::from_utf8_lossy(all));
    assert!(report.contains("ok. 1 passed"), "{report}\n{errors}");
}
