"""Drives Jarvis with the real MCP client, and prints each protocol version that it used.

mcp_client.py JARVIS [URL KEY]
"""

import asyncio
import json
import os
import sys
from typing import Any, Literal

import httpx2
from jsonschema import Draft202012Validator
from mcp import Client, MCPError, StdioServerParameters
from mcp.client.streamable_http import streamable_http_client
from mcp_types import ElicitResult

UNLOCK = {"devices": ["Front Door"], "action": "unlock"}


def server() -> Any:
    if len(sys.argv) == 2:
        return StdioServerParameters(command=sys.argv[1], args=["mcp"], env=dict(os.environ))
    headers = {"Authorization": f"Bearer {sys.argv[3]}"}
    http = httpx2.AsyncClient(headers=headers, timeout=180, trust_env=False)
    return streamable_http_client(sys.argv[2], http_client=http)


async def read(client: Client, uri: str) -> Any:
    contents: Any = (await client.read_resource(uri)).contents[0]
    return json.loads(contents.text)


async def state(client: Client, name: str) -> Any:
    resources = (await client.list_resources()).resources
    uri = next(resource.uri for resource in resources if resource.title == name)
    return (await read(client, str(uri)))["state"]


async def call(client: Client, tool: str, arguments: dict[str, Any], fails: bool = False) -> str:
    result = await client.call_tool(tool, arguments)
    assert result.is_error == fails, result
    block: Any = result.content[0]
    return str(block.text)


async def check_tools_and_resources(client: Client) -> None:
    tools = {tool.name: tool.input_schema for tool in (await client.list_tools()).tools}
    hints: Any = {tool.name: tool.annotations for tool in (await client.list_tools()).tools}
    assert hints["check_timers"].read_only_hint and not hints["set_timer"].read_only_hint
    assert hints["delete_list"].destructive_hint and not hints["add_to_list"].destructive_hint
    assert hints["get_weather"].open_world_hint and not hints["set_timer"].open_world_hint
    for schema in tools.values():
        Draft202012Validator.check_schema(schema)
    Draft202012Validator(tools["control_device"]).validate(UNLOCK)
    assert len((await read(client, "jarvis://devices"))["devices"]) > 10
    assert (await client.list_resource_templates()).resource_templates

    for action, expected in [("turn_on", "on"), ("turn_off", "off")]:
        await call(client, "control_device", {"devices": ["Kitchen Light"], "action": action})
        assert await state(client, "Kitchen Light") == expected
    reminder = {"text": "renew the passport", "time": "2099-03-28T07:30"}
    assert "7:30 AM" in await call(client, "set_reminder", reminder)
    assert (await client.call_tool("check_timers")).structured_content["data"] == {"timers": []}

    assert "whole number" in await call(client, "set_timer", {"seconds": "ten"}, fails=True)
    assert "`seconds`" in await call(client, "set_timer", {}, fails=True)
    assert "no parameter" in await call(client, "control_device", {**UNLOCK, "sure": 1}, fails=True)
    for missing in (client.call_tool("no_such_tool"), client.read_resource("jarvis://devices/x")):
        try:
            await missing
        except MCPError:
            continue
        raise AssertionError("something that is not there was found")


async def check(mode: Literal["legacy", "auto"]) -> None:
    async with Client(server(), mode=mode) as client:
        print(client.protocol_version)
        await check_tools_and_resources(client)
        await call(client, "control_device", {**UNLOCK, "action": "lock"})
        assert "confirmation" in await call(client, "control_device", UNLOCK, fails=True)
        await call(client, "set_timer", {"seconds": 1, "then": "unlock the front door"}, fails=True)
        assert await state(client, "Front Door") == "locked"

    answers = [
        ElicitResult(action="decline"),
        ElicitResult(action="accept", content={"confirm": False}),
        ElicitResult(action="accept", content={"confirm": True}),
    ]

    async def ask_the_person(context: Any, params: Any) -> ElicitResult:
        assert "Front Door" in params.message
        return answers.pop(0)

    async with Client(server(), mode=mode, elicitation_callback=ask_the_person) as client:
        for expected in ["locked", "locked", "unlocked"]:
            await call(client, "control_device", UNLOCK, fails=expected == "locked")
            assert await state(client, "Front Door") == expected


asyncio.run(check("legacy"))
asyncio.run(check("auto"))
