//! Commands as tools. A call is an ordinary turn, and is never certain until a person says yes.
//!
//! That answer comes through the client's elicitation, and never in a tool's arguments, which the
//! client's model writes.

use std::sync::Arc;

use jarvis_assistant::{CommandSummary, Error, Input, Request, Turn};
use jarvis_types::{Call, Door, Effect, Origin, ResponseKind};
use rmcp::model::{CallToolRequestParams, CallToolResponse, ProtocolVersion};
use rmcp::service::RequestContext;
use rmcp::{ErrorData, RoleServer};
use serde_json::{Value, json};

use super::schema;
use super::session::{Session, blocking, internal, typed};
use crate::{crypto, tickets};

/// The name of our one entry in `inputRequests`.
const CONFIRMATION: &str = "confirmation";
const FIELD: &str = "confirm";
const NOT_CONFIRMED: &str = "It was not confirmed, so nothing was done.";
const CANNOT_CONFIRM: &str = "Nothing was done: that needs a person's confirmation, and this client \
    offers no way to ask for one. The person can ask Jarvis themselves.";

pub(super) fn list(session: &Session) -> Result<Value, ErrorData> {
    let tool = |CommandSummary { spec, is_online, .. }| {
        json!({
            "name": spec.name,
            "description": spec.description,
            "inputSchema": schema::of(&spec),
            "annotations": {
                "readOnlyHint": spec.effect == Effect::Reads,
                "destructiveHint": spec.effect == Effect::Changes,
                "openWorldHint": is_online,
            },
        })
    };
    let commands = session.plugins.commands().map_err(internal)?;
    Ok(json!({"tools": Vec::from_iter(commands.into_iter().map(tool))}))
}

pub(super) async fn call(
    session: &Arc<Session>,
    request: CallToolRequestParams,
    context: &RequestContext<RoleServer>,
) -> Result<CallToolResponse, ErrorData> {
    let arguments = request.arguments.unwrap_or_default();
    let call = Call { command: request.name.into_owned(), arguments, ask: None };
    let subject = json!(call);
    // Each call has a conversation of its own, in which its question waits for the answer.
    let (ticket, mut answer) =
        match request.request_state.filter(|ticket| session.tickets.redeem(ticket, &subject)) {
            Some(ticket) => (ticket, Some(json!(request.input_responses)[CONFIRMATION].take())),
            None => (crypto::secret(), None),
        };
    loop {
        let input = match answer {
            None => Input::Call(call.clone()),
            Some(it) if it["action"] == "accept" && it["content"][FIELD] == true => Input::yes(),
            Some(_) => return text_result(NOT_CONFIRMED, true, None),
        };
        let question = match take(session, input, &ticket, context).await? {
            Ok(turn) if turn.answers.iter().any(|it| it.kind == ResponseKind::Confirm) => {
                turn.reply
            }
            outcome => return report(outcome),
        };
        if !can_ask_a_person(context) {
            return text_result(
                &format!("Jarvis asks: \"{question}\" {CANNOT_CONFIRM}"),
                true,
                None,
            );
        }
        let field = json!({"type": "boolean", "title": "Yes, go ahead", "default": false});
        let form = json!({"type": "object", "properties": {FIELD: field}, "required": [FIELD]});
        let params = json!({"message": question, "requestedSchema": form});
        if context.protocol_version() == Some(ProtocolVersion::V_2026_07_28) {
            session.tickets.open(&ticket, subject);
            return Ok(CallToolResponse::InputRequired(typed(json!({
                "resultType": "input_required",
                "inputRequests": {CONFIRMATION: {"method": "elicitation/create", "params": params}},
                "requestState": ticket,
            }))?));
        }
        let asked =
            context.peer.create_elicitation_with_timeout(typed(params)?, Some(tickets::LIFETIME));
        answer = Some(json!(context.ct.run_until_cancelled(asked).await.and_then(Result::ok)));
    }
}

async fn take(
    session: &Arc<Session>,
    input: Input,
    ticket: &str,
    context: &RequestContext<RoleServer>,
) -> Result<Result<Turn, Error>, ErrorData> {
    // Owners see the ids of conversations, and must not learn a ticket from one.
    let conversation = format!("mcp:{}", crypto::encode(&crypto::hash(ticket)[..16]));
    let request =
        Request::new(input, Origin::new(Door::Mcp, session.room.clone()), Some(conversation));
    let _cancel = request.cancel.on_drop();
    let taken = blocking(session, |session| session.executor.take(request));
    context.ct.run_until_cancelled(taken).await.ok_or_else(|| internal("It was cancelled."))?
}

fn can_ask_a_person(context: &RequestContext<RoleServer>) -> bool {
    let capabilities = json!(context.client_capabilities());
    // An empty `elicitation` means forms.
    let modes = capabilities["elicitation"].as_object();
    modes.is_some_and(|modes| modes.is_empty() || modes.contains_key("form"))
}

/// What a model could mend by calling again is a tool's error, not the protocol's.
fn report(outcome: Result<Turn, Error>) -> Result<CallToolResponse, ErrorData> {
    let turn = match outcome {
        Ok(turn) => turn,
        Err(Error::NotFound(message)) => return Err(ErrorData::invalid_params(message, None)),
        Err(error) => return text_result(&error.to_string(), true, None),
    };
    if turn.awaits_answer {
        let missing = turn.calls.iter().find_map(|call| call.ask.as_deref());
        let with = missing.map_or("the answer".to_owned(), |name| format!("`{name}`"));
        return text_result(
            &format!("{} (Call the tool again with {with}.)", turn.reply),
            true,
            None,
        );
    }
    let answer = turn.answers.first().filter(|answer| !answer.data.is_null());
    let data = answer.map(|answer| json!({"reply": turn.reply, "data": answer.data}));
    text_result(&turn.reply, turn.failed(), data)
}

fn text_result(
    text: &str,
    is_error: bool,
    data: Option<Value>,
) -> Result<CallToolResponse, ErrorData> {
    let mut result = json!({"content": [{"type": "text", "text": text}], "isError": is_error});
    if let Some(data) = data {
        result["structuredContent"] = data;
    }
    typed(result).map(CallToolResponse::Complete)
}
