//! Servers that turn a home away: OpenSSH's own, and one that speaks HTTP.

use std::net::TcpListener;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::Command;
use std::{fs, thread};

use jarvis_test_support::author::Author;
use jarvis_test_support::{Home, assert_contains, run};
use tiny_http::{Response, Server};

use super::pantry;

/// Returns its public half.
fn make_key(file: &Path, options: &[&str]) -> String {
    run(Command::new("ssh-keygen").args(options).arg("-f").arg(file), "").ok();
    fs::read_to_string(file.with_extension("pub")).unwrap()
}

/// Starts an `sshd` for each connection, which lets in the folder's `authorized_keys`.
fn serve_ssh(folder: &Path) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (port, folder) = (listener.local_addr().unwrap().port(), folder.display().to_string());
    // Only root's sshd needs this, and only root can make it.
    fs::create_dir("/run/sshd").ok();
    thread::spawn(move || {
        for stream in listener.incoming().map(Result::unwrap) {
            let mut sshd = Command::new("/usr/sbin/sshd");
            sshd.args(["-i", "-f", "/dev/null", "-h", &format!("{folder}/host")]);
            sshd.arg(format!("-oAuthorizedKeysFile={folder}/authorized_keys"));
            sshd.args(["-oStrictModes=no", "-oPasswordAuthentication=no", "-oLogLevel=QUIET"]);
            sshd.stdin(OwnedFd::from(stream.try_clone().unwrap())).stdout(OwnedFd::from(stream));
            let mut sshd = sshd.spawn().expect("this test needs sshd; run scripts/test");
            thread::spawn(move || sshd.wait());
        }
    });
    port
}

#[test]
fn a_key_that_cannot_be_used_is_named_and_the_next_is_tried() {
    let author = Author::new(&["--bare"]);
    let (home, ssh) = (&author.home, author.home.scratch().join(".ssh"));
    fs::create_dir(&ssh).unwrap();
    let host = make_key(&ssh.join("host"), &["-t", "ed25519", "-N", ""]);
    let (port, user) = (serve_ssh(&ssh), run(Command::new("id").arg("-un"), "").ok());
    let url = format!("ssh://{}@127.0.0.1:{port}{}", user.trim(), author.shop().display());
    let jarvis = |arguments: &[&str]| {
        let mut command = home.command(&[&["pantry"], arguments].concat());
        run(command.env("HOME", home.scratch()).env_remove("SSH_AUTH_SOCK"), "")
    };
    let add = || jarvis(&["registry", "add", "village", &url]);
    assert_contains(add().fails(7), "known_hosts");
    home.write(".ssh/known_hosts", format!("[127.0.0.1]:{port} {host}"));

    let locked = make_key(&ssh.join("id_ed25519"), &["-t", "ed25519", "-N", "open sesame"]);
    home.write(".ssh/authorized_keys", &locked);
    assert_contains(
        add().fails(7),
        "id_ed25519 has a passphrase, or cannot be read. Run `ssh-add`",
    );

    home.write(".ssh/id_ecdsa", "Not a key");
    let open = make_key(&ssh.join("id_rsa"), &["-t", "rsa", "-b", "2048", "-N", ""]);
    assert_contains(add().fails(7), "access was denied");
    home.write(".ssh/authorized_keys", locked + &open);
    add().ok();
    author.write(1, "");
    assert_contains(jarvis(&["publish", "greeter"]).ok(), "Published");
    assert_contains(jarvis(&["registry", "add", &format!("{url}-gone")]).fails(7), "may see it");
}

#[test]
fn each_http_status_has_its_own_cure() {
    let (server, home) = (Server::http("127.0.0.1:0").unwrap(), Home::new());
    let address = server.server_addr();
    thread::spawn(move || {
        for request in server.incoming_requests() {
            let status: u16 = request.url()[1..4].parse().unwrap();
            request.respond(Response::empty(status)).ok();
        }
    });
    for (status, words) in [
        (401, "credential helper"),
        (403, "access was denied (HTTP 403). Ask its owner"),
        (404, "Check the address"),
        (429, "Try again later"),
        (503, "Try again later"),
    ] {
        let add = format!("registry add shop http://{address}/{status}");
        assert_contains(pantry(&home, &add).fails(7), words);
    }
}
