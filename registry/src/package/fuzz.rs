//! The imports of a component, whatever its bytes.

use jarvis_fuzz::check;

use super::component;

const COMPONENT: &[u8] = b"\0asm\x0D\0\x01\0\x01\x08\0asm\x01\0\0\0\
    \x0A\x1C\x01\0\x17jarvis:plugin/log@1.0.0\x05\0";

#[test]
fn fuzz_components() {
    check([COMPONENT], |input| {
        if component::check_header(input).is_err() {
            return false;
        }
        let Ok(version) = component::wit_version(input) else { return false };
        let name = b"jarvis:plugin/";
        assert!(version.is_none() || input.windows(name.len()).any(|window| window == name));
        version.is_some()
    });
}
