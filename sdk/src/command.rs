use std::cell::Cell;

use serde::{Serialize, Serializer};

use crate::{Arguments, Button, Error, Map, Parameter, Request, Response, Result, Value, message};

/// Something that people ask for. The implementing type holds the arguments.
///
/// The host may call [`pre_route`](Self::pre_route) and [`post_process`](Self::post_process) while
/// it works out what was meant. Then the arguments are read, [`check`](Self::check)ed and
/// [`run`](Self::run). Each call gets a fresh instance, so keep state in [`storage`](crate::storage)
/// or in the response's metadata.
///
/// ```
/// # use jarvis_sdk::prelude::*;
/// /// Orders a pizza.
/// #[derive(Arguments)]
/// struct OrderPizza {
///     topping: String,
/// }
///
/// impl Command for OrderPizza {
///     fn check(&mut self, _: &Request) -> Result<()> {
///         const MENU: [&str; 2] = ["mushroom", "olive"];
///         self.topping = self.topping.trim_end_matches('s').to_owned();
///         if !MENU.contains(&self.topping.as_str()) {
///             return Err(Error::ask("topping", "Mushroom or olive?").options(MENU));
///         }
///         Ok(())
///     }
///
///     fn run(self, _: &Request) -> Result<Response> {
///         Ok(Response::success(format!("One {} pizza. Shall I order it?", self.topping))
///             .metadata(self.topping)
///             .button(Button::primary("Order", "order"))
///             .button(Button::cancel()))
///     }
///
///     fn act(_action: &str, request: &Request) -> Result<Response> {
///         let topping: String = request.metadata().context("There is nothing to order.")?;
///         Ok(Response::done(format!("The {topping} pizza is ordered.")))
///     }
/// }
///
/// let host = jarvis_sdk::testing::FakeHost::new();
/// assert_eq!(host.run::<OrderPizza>(json!({"topping": "jam"}))?.kind, ResponseKind::Question);
/// host.run::<OrderPizza>(json!({"topping": "olives"}))?;
/// assert_eq!(host.act::<OrderPizza>("order")?.message, "The olive pizza is ordered.");
/// # Ok::<(), Error>(())
/// ```
#[allow(unused_variables)]
pub trait Command: Arguments {
    /// Hooks that this command is known to override. The build finds any other by calling it once,
    /// with an empty request and no permissions, so list one that could not bear that.
    const HOOKS: &'static [Hook] = &[];

    /// The most that it does. An MCP client may skip its own "allow this?" for a command that only
    /// reads, so the host lets no such command control a device.
    const EFFECT: Effect = Effect::Changes;

    /// Claims a sentence that no template matched, by returning the arguments as an object.
    /// Overriding it costs a call for each such sentence.
    fn pre_route(request: &Request) -> Option<Value> {
        DEFAULT_HOOK_OF.set(Some(Self::NAME));
        None
    }

    /// Mends the arguments that the router found.
    fn post_process(arguments: &mut Map<String, Value>, request: &Request) {
        DEFAULT_HOOK_OF.set(Some(Self::NAME));
    }

    /// Corrects the arguments in place, or refuses one with [`Error::ask`].
    fn check(&mut self, request: &Request) -> Result<()> {
        Ok(())
    }

    fn run(self, request: &Request) -> Result<Response>;

    /// Handles a button of the previous response, or `more` after a chunked one.
    fn act(action: &str, request: &Request) -> Result<Response> {
        Err(Error::unsupported(message!("jarvis-no-such-action", command = Self::NAME, action)))
    }

    /// Takes back what a response that was [`undoable`](Response::undoable) did.
    fn undo(note: Value, request: &Request) -> Result<Response> {
        Self::act("undo", request)
    }

    /// Handles [`Button::cancel`].
    fn cancel(request: &Request) -> Result<Response> {
        Ok(Response::done(message!("jarvis-cancelled")))
    }
}

/// An optional step of a [`Command`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hook {
    PreRoute,
    PostProcess,
}

thread_local! {
    /// Whose default hook ran last. Rust has no other way to tell that a method is overridden.
    static DEFAULT_HOOK_OF: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Finds the hooks of a command when it is described.
struct Hooks(fn() -> Vec<Hook>);

impl Hooks {
    fn of<C: Command>() -> Vec<Hook> {
        let (mut hooks, request) = (C::HOOKS.to_vec(), Request::new(""));
        for hook in [Hook::PreRoute, Hook::PostProcess] {
            if hooks.contains(&hook) {
                continue;
            }
            DEFAULT_HOOK_OF.set(None);
            match hook {
                Hook::PreRoute => _ = C::pre_route(&request),
                Hook::PostProcess => C::post_process(&mut Map::new(), &request),
            }
            hooks.extend((DEFAULT_HOOK_OF.get() != Some(C::NAME)).then_some(hook));
        }
        hooks
    }

    fn is_empty(&self) -> bool {
        self.0().is_empty()
    }
}

impl Serialize for Hooks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0().serialize(serializer)
    }
}

/// What running a [`Command`] does to the home.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Effect {
    /// It answers, and changes nothing.
    Reads,
    /// It makes something new, and leaves what was there.
    Adds,
    Changes,
}

impl Effect {
    fn is_any(&self) -> bool {
        *self == Self::Changes
    }
}

/// A command without its type. The component's exports and the test kit both go through it.
#[derive(Serialize)]
pub struct CommandEntry {
    pub name: &'static str,
    description: &'static str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    parameters: &'static [Parameter],
    #[serde(skip_serializing_if = "Hooks::is_empty")]
    hooks: Hooks,
    #[serde(skip_serializing_if = "Effect::is_any")]
    effect: Effect,
    #[serde(skip)]
    pub pre_route: fn(&Request) -> Option<Value>,
    #[serde(skip)]
    pub post_process: fn(&mut Map<String, Value>, &Request),
    #[serde(skip)]
    pub run: fn(&Map<String, Value>, &Request) -> Result<Response>,
    #[serde(skip)]
    pub act: fn(&str, &Request) -> Result<Response>,
}

impl CommandEntry {
    pub const fn of<C: Command>() -> Self {
        Self {
            name: C::NAME,
            description: C::DESCRIPTION,
            parameters: C::PARAMETERS,
            hooks: Hooks(Hooks::of::<C>),
            effect: C::EFFECT,
            pre_route: C::pre_route,
            post_process: C::post_process,
            run: |arguments, request| {
                check_and_run::<C>(arguments, request).or_else(Error::into_question)
            },
            act: |action, request| match (action, action.strip_prefix(Response::UNDO)) {
                (Button::CANCEL, _) => C::cancel(request),
                (_, Some(note)) => C::undo(serde_json::from_str(note)?, request),
                _ => C::act(action, request).or_else(Error::into_question),
            },
        }
    }
}

fn check_and_run<C: Command>(
    arguments: &Map<String, Value>,
    request: &Request,
) -> Result<Response> {
    let mut command = C::from_json(arguments)?;
    command.check(request)?;
    command.run(request)
}

/// The JSON that `commands.json` holds.
pub fn describe(commands: &[CommandEntry]) -> String {
    serde_json::to_string(commands).unwrap_or_default()
}
