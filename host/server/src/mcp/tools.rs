//! Commands as tools. A call is an ordinary turn, and is never `certain` until a person says yes.

use jarvis_assistant::{Assistant, Cancel, Error, Input, Turn, Utterance};
use jarvis_types::{Call, ResponseKind};
use serde_json::{Value, json};

use super::session::{Client, Session};
use super::wire::Fault;
use super::{confirm, schema};

/// The name of our one entry in `inputRequests`.
const CONFIRMATION: &str = "confirmation";
const NOT_CONFIRMED: &str = "It was not confirmed, so nothing was done.";
const CANNOT_CONFIRM: &str = "Nothing was done: that needs a person's confirmation, and this client \
    offers no way to ask for one. The person can ask Jarvis themselves.";

pub(super) fn list(assistant: &Assistant) -> Result<Value, Fault> {
    let tools = assistant.commands()?.into_iter().map(|command| {
        json!({
            "name": command.spec.name,
            "description": command.spec.description,
            "inputSchema": schema::of(&command.spec),
        })
    });
    Ok(json!({"tools": tools.collect::<Vec<_>>()}))
}

pub(super) fn call(
    session: &Session,
    client: Client,
    params: &Value,
    cancel: &Cancel,
) -> Result<Value, Fault> {
    let (Some(name), Ok(arguments)) =
        (params["name"].as_str(), serde_json::from_value::<Option<_>>(params["arguments"].clone()))
    else {
        return Err(Fault::new(
            Fault::BAD_PARAMS,
            "Give a tool's `name`, and an object of `arguments`.",
        ));
    };
    let call =
        Call { command: name.to_owned(), arguments: arguments.unwrap_or_default(), ask: None };
    let run = |chosen| {
        let utterance = Utterance::new(Input::Call(call.clone()), session.room.clone(), None);
        session.executor.turn(Utterance { chosen, cancel: cancel.clone(), ..utterance })
    };
    let settle = |answer: &Value| match confirm::is_yes(answer) {
        true => report(run(true)),
        false => Ok(text_result(NOT_CONFIRMED, true)),
    };

    let confirmations = &session.confirmations;
    if params["requestState"].as_str().is_some_and(|ticket| confirmations.redeem(ticket, &call)) {
        return settle(&params["inputResponses"][CONFIRMATION]);
    }
    let question = match run(false) {
        Ok(turn) if turn.answers.iter().any(|one| one.kind == ResponseKind::Confirm) => turn.reply,
        outcome => return report(outcome),
    };
    if !client.can_ask_a_person {
        return Ok(text_result(&format!("Jarvis asks: \"{question}\" {CANNOT_CONFIRM}"), true));
    }
    let (ticket, mut elicitation) = (confirmations.open(&call), confirm::request(&question));
    if client.is_stateless {
        return Ok(json!({
            "resultType": "input_required",
            "inputRequests": {CONFIRMATION: elicitation},
            "requestState": ticket,
        }));
    }
    (elicitation["jsonrpc"], elicitation["id"]) = ("2.0".into(), ticket.clone().into());
    session.send(&elicitation);
    settle(&confirmations.wait(&ticket, cancel))
}

/// What a model could mend by calling again is a tool's error, not the protocol's.
fn report(outcome: Result<Turn, Error>) -> Result<Value, Fault> {
    let turn = match outcome {
        Ok(turn) => turn,
        Err(Error::NotFound(message)) => return Err(Fault::new(Fault::BAD_PARAMS, message)),
        Err(error) => return Ok(text_result(&error.to_string(), true)),
    };
    if turn.awaits_answer {
        let missing = turn.calls.iter().find_map(|call| call.ask.as_deref());
        let with = missing.map_or("the answer".to_owned(), |name| format!("`{name}`"));
        return Ok(text_result(
            &format!("{} (Call the tool again with {with}.)", turn.reply),
            true,
        ));
    }
    let mut result = text_result(&turn.reply, turn.failed());
    if let Some(answer) = turn.answers.first().filter(|answer| !answer.data.is_null()) {
        result["structuredContent"] = json!({"reply": turn.reply, "data": answer.data});
    }
    Ok(result)
}

fn text_result(text: &str, is_error: bool) -> Value {
    json!({"content": [{"type": "text", "text": text}], "isError": is_error})
}
