//! What the sandbox adds to a call, and what a new process pays before its first one.
//!
//! For `scripts/bench`: prints medians in microseconds, as JSON. "Bare" is wasmtime with its
//! defaults: a pre-linked component instantiated and called with no deadline, limits or checks.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use jarvis_sandbox::capabilities::messages::Messages;
use jarvis_sandbox::{Code, Plugin, Sandbox, Services};
use jarvis_types::{Arguments, CommandRequest, Manifest};
use wasmtime::component::{Component, Linker, Val};
use wasmtime::{Engine, Store};

const CALLS: usize = 5000;
const STARTS: usize = 50;
const MANIFEST: &str =
    "[package]\nname = 'hello'\nversion = '1.0.0'\ndescription = ''\nkinds = ['command']";

const GREETING: &str = "Hello, world!";

struct Greeting;

impl Messages for Greeting {
    fn format(&self, _: &str, _: &Arguments) -> jarvis_sandbox::Served<String> {
        Ok(GREETING.to_owned())
    }
}

type Failure = Box<dyn std::error::Error>;

fn time(work: &mut impl FnMut()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn median(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e6
}

fn bare_call(wasm: &[u8]) -> wasmtime::Result<impl FnMut() + use<>> {
    let engine = Engine::default();
    let component = Component::from_binary(&engine, wasm)?;
    let mut linker = Linker::new(&engine);
    linker.allow_shadowing(true).define_unknown_imports_as_traps(&component)?;
    let mut messages = linker.instance("jarvis:plugin/messages@1.1.0")?;
    messages.func_new("format", |_, _, _, results| {
        results[0] = Val::Result(Ok(Some(Box::new(Val::String(GREETING.to_owned())))));
        Ok(())
    })?;
    let pre = linker.instantiate_pre(&component)?;
    let commands = component.get_export_index(None, "jarvis:plugin/commands@1.1.0");
    let run = component.get_export_index(commands.as_ref(), "run").unwrap();
    let text = |text: &str| Val::String(text.to_owned());
    let request = [
        ("text", text("")),
        ("room", Val::Option(None)),
        ("conversation", text("")),
        ("language", text("")),
        ("certain", Val::Bool(false)),
        ("previous", Val::Option(None)),
        ("extra", text("")),
    ];
    let request = Val::Record(request.map(|(name, value)| (name.to_owned(), value)).into());
    let parameters = [text("say_hello"), text("{}"), request];
    Ok(move || {
        let (mut store, mut results) = (Store::new(&engine, ()), [Val::Bool(false)]);
        let function = pre.instantiate(&mut store).unwrap().get_func(&mut store, run).unwrap();
        function.call(&mut store, &parameters, &mut results).unwrap();
        assert!(matches!(results, [Val::Result(Ok(_))]));
    })
}

fn main() -> Result<(), Failure> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/command");
    let wasm = jarvis_builder::Builder::for_tests()?.build(&[source])?.remove(0).wasm;
    let manifest: Manifest = jarvis_types::text::from_toml(MANIFEST.as_bytes())?;
    let cache = tempfile::tempdir()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let start = || {
        let code = Code::Bytes(wasm.clone().into());
        Sandbox::new(cache.path(), Default::default()).plugin(
            manifest.clone(),
            Default::default(),
            code,
            "hello",
        )
    };
    let (arguments, request) = (Arguments::new(), CommandRequest::default());
    let services = Services::default().with::<dyn Messages>(Arc::new(Greeting));
    let call = |plugin: &Plugin| {
        let response = plugin.run(services.clone(), "say_hello", &arguments, &request);
        runtime.block_on(response).unwrap();
    };

    let plugin = start();
    call(&plugin);
    let first = median((0..STARTS).map(|_| time(&mut || call(&start()))).collect());

    // In turns, so that both meet the same noise.
    let mut bare = bare_call(&wasm)?;
    let pairs = (0..CALLS).map(|_| (time(&mut bare), time(&mut || call(&plugin))));
    let (bare, sandboxed) = pairs.unzip();
    let (bare, sandboxed) = (median(bare), median(sandboxed));
    println!("{}", serde_json::json!({"first": first, "bare": bare, "sandboxed": sandboxed}));
    Ok(())
}
