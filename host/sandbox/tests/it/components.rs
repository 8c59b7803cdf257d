//! Components that no compiler would write, from `tests/plugins/raw/`.

use std::time::Duration;

use jarvis_sandbox::{Cause, Error, Plugin, Sandbox, Services};
use jarvis_types::{Arguments, CommandRequest, Kind};

use crate::support::{assert_contains, plugin_of, project};

/// A component whose `describe` gives `[]`, with `extra` among its definitions.
pub fn component(extra: &str) -> Vec<u8> {
    let frame = std::fs::read_to_string(project().join("tests/plugins/raw/frame.wat")).unwrap();
    wat::parse_str(frame.replace(";; EXTRA", extra)).unwrap()
}

fn module(body: &str, instances: usize) -> String {
    format!("(core module $m {body}) {}", "(core instance (instantiate $m))".repeat(instances))
}

fn load(sandbox: &Sandbox, wasm: Vec<u8>) -> Plugin {
    plugin_of(sandbox, "[limits]\ntimeout-ms = 2000", wasm)
}

async fn fault(wasm: Vec<u8>) -> Error {
    let cache = tempfile::tempdir().unwrap();
    let error =
        load(&Sandbox::new(cache.path(), Default::default()), wasm).describe().await.unwrap_err();
    assert!(error.is_fault(), "{error}");
    error
}

#[tokio::test]
async fn exports_that_are_absent_are_passed_over() {
    let cache = tempfile::tempdir().unwrap();
    let (plugin, request) = (
        load(&Sandbox::new(cache.path(), Default::default()), component("")),
        CommandRequest::default(),
    );
    assert_eq!(plugin.describe().await, Ok(vec![]));
    assert_eq!(plugin.kinds().await, Ok(vec![Kind::Command]));
    assert_eq!(plugin.missing_permissions().await, Ok(vec![]));
    assert_eq!(plugin.initialize(Services::default()).await, Ok(()));
    assert_eq!(plugin.pre_route(Services::default(), "a", &request).await, Ok(None));
    let run = plugin.run(Services::default(), "a", &Arguments::new(), &request).await;
    assert_eq!(run.unwrap_err().cause, Cause::Unsupported("run"));
}

#[tokio::test]
async fn thousands_of_memories_tables_or_instances() {
    let memories = module(&"(memory 0)".repeat(50), 60);
    let tables = module(&"(table 0 funcref)".repeat(50), 60);
    for extra in [memories, tables, module("", 500)] {
        assert_contains(fault(component(&extra)).await, "too many memories, tables or instances");
    }
}

#[tokio::test]
async fn a_small_file_that_unfolds_into_a_huge_component() {
    let doubling = (0..40).fold(String::new(), |inner, _| {
        format!("(component $c {inner}) (instance (instantiate $c)) (instance (instantiate $c))")
    });
    let globals = module(&"(global (mut i32) (i32.const 0))".repeat(10_000), 250);
    for extra in [doubling, globals] {
        assert_contains(fault(component(&extra)).await, "too large once instantiated");
    }
    let hidden = "(core module $m) (component (core instance (instantiate $m)))";
    assert_contains(fault(component(hidden)).await, "aliases a module");
}

#[tokio::test]
async fn memories_and_tables_share_one_budget() {
    let forty_megabytes = "(memory 640)";
    let grow_a_table = "(table 0 funcref) (start $grow)
        (func $grow (drop (table.grow (ref.null func) (i32.const 5000000))))";
    for extra in
        [module(forty_megabytes, 2), module(&format!("{forty_megabytes} {grow_a_table}"), 1)]
    {
        assert_eq!(fault(component(&extra)).await.cause, Cause::Memory { limit_mb: 64 });
    }
}

#[tokio::test]
async fn spinning_before_any_call() {
    let extra = module("(func $spin (loop (br 0))) (start $spin)", 1);
    assert_eq!(fault(component(&extra)).await.cause, Cause::Deadline(Duration::from_secs(2)));
}

#[tokio::test]
async fn blocking_in_wasi_and_hoarding_its_resources() {
    let raw = std::fs::read_to_string(project().join("tests/plugins/raw/wasi.wat")).unwrap();
    let doing = |body| wat::parse_str(raw.replace(";; BODY", body)).unwrap();
    let blocked = fault(doing("(call $block (call $timer (i64.const 1000000000000)))")).await;
    assert_eq!(blocked.cause, Cause::Deadline(Duration::from_secs(2)));
    let hoarding = fault(doing("(loop (drop (call $timer (i64.const 1000000000000))) (br 0))"));
    assert_contains(hoarding.await, "512 resources");
}

#[tokio::test]
async fn a_broken_plugin_fails_alone_even_under_anothers_name() {
    let cache = tempfile::tempdir().unwrap();
    let sandbox = Sandbox::new(cache.path(), Default::default());
    let importing =
        |name| component(&format!(r#"(import "{name}" (instance (export "go" (func))))"#));
    for (wasm, cause) in [
        (Vec::new(), "not a WebAssembly component"),
        (wat::parse_str("(module)").unwrap(), "not a WebAssembly component"),
        (component("")[..60].to_vec(), "not valid"),
        (
            importing("jarvis:plugin/teleport@1.9.0"),
            "`jarvis:plugin/teleport@1.9.0`, which this Jarvis lacks",
        ),
        (importing("jarvis:plugin/log@1.1.0"), "`go` from `jarvis:plugin/log@1.1.0`"),
        (importing("wasi:http/types@0.2.10"), "`wasi:http/types@0.2.10`, but a plugin reaches"),
        (importing("wasi:keyvalue/store@0.2.0"), "`wasi:keyvalue/store@0.2.0`, but of WASI"),
        (importing("local:maps/roads"), "`local:maps/roads`, which is no part"),
        (vec![0; (64 << 20) + 1], "over 64 megabytes"),
    ] {
        let error = load(&sandbox, wasm).describe().await.unwrap_err();
        assert!(matches!(error.cause, Cause::Load(_)), "{error}");
        assert_contains(error, cause);
        assert_eq!(load(&sandbox, component("")).describe().await, Ok(vec![]));
    }
}
