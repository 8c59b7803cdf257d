;; A whole command plugin that compiles in milliseconds, for homes with hundreds of packages.
;; tests/bench/crowd.py fills in what `describe` gives, and the message that every `run` gives.
(component
  (core module $main
    (memory (export "memory") 4)
    (global $free (mut i32) (i32.const 0x10000))
    (data (i32.const 0x100) "final")
    (data (i32.const 0x200) "@MESSAGE@")
    (data (i32.const 0x1000) "@COMMANDS@")
    (func $text (param $at i32) (param $start i32) (param $length i32)
      (i32.store (local.get $at) (local.get $start))
      (i32.store offset=4 (local.get $at) (local.get $length)))
    (func (export "realloc") (param i32 i32 i32) (param $size i32) (result i32)
      (global.get $free)
      (global.set $free
        (i32.and (i32.add (global.get $free) (i32.add (local.get $size) (i32.const 7)))
          (i32.const -8))))
    (func (export "describe") (result i32)
      (call $text (i32.const 0) (i32.const 0x1000) (i32.const @COMMANDS_LENGTH@))
      (i32.const 0))
    ;; Zeros are `ok`, `none`, `false` and empty, which leaves the kind and the message to set.
    (func (export "run") (param i32) (result i32)
      (call $text (i32.const 0x14) (i32.const 0x100) (i32.const 5))
      (call $text (i32.const 0x1c) (i32.const 0x200) (i32.const @MESSAGE_LENGTH@))
      (i32.const 0x10)))
  (core instance $main (instantiate $main))
  (alias core export $main "memory" (core memory $memory))
  (alias core export $main "realloc" (core func $realloc))

  (type $error (record (field "code" string) (field "message" string)))
  (type $previous (record (field "command" string) (field "data" string) (field "metadata" string)))
  (type $request (record
    (field "text" string) (field "room" (option string)) (field "conversation" string)
    (field "language" string) (field "certain" bool) (field "previous" (option $previous))
    (field "extra" string)))
  (type $button (record
    (field "label" string) (field "action" string) (field "style" string)
    (field "icon" (option string))))
  (type $question (record (field "parameter" string) (field "options" (list string))))
  (type $response (record
    (field "kind" string) (field "message" string) (field "data" string) (field "metadata" string)
    (field "buttons" (list $button)) (field "question" (option $question))
    (field "clear-history" bool) (field "extra" string)))

  (func $describe (result string) (canon lift (core func $main "describe") (memory $memory)))
  (func $run
    (param "command" string) (param "arguments" string) (param "request" $request)
    (result (result $response (error $error)))
    (canon lift (core func $main "run") (memory $memory) (realloc $realloc)))
  (instance $commands
    (export "error" (type $error)) (export "previous" (type $previous))
    (export "request" (type $request)) (export "button" (type $button))
    (export "question" (type $question)) (export "response" (type $response))
    (export "describe" (func $describe)) (export "run" (func $run)))
  (export "jarvis:plugin/commands@1.0.0" (instance $commands)))
