;; A `describe` that has WASI's timers to misuse. Tests supply its body.
(component
  (import "wasi:io/poll@0.2.0" (instance $poll
    (export "pollable" (type $p (sub resource)))
    (export "[method]pollable.block" (func (param "self" (borrow $p))))))
  (alias export $poll "pollable" (type $pollable))
  (import "wasi:clocks/monotonic-clock@0.2.0" (instance $clock
    (export "pollable" (type $p (eq $pollable)))
    (export "subscribe-duration" (func (param "when" u64) (result (own $p))))))
  (core func $block (canon lower (func $poll "[method]pollable.block")))
  (core func $timer (canon lower (func $clock "subscribe-duration")))
  (core module $main
    (import "wasi" "block" (func $block (param i32)))
    (import "wasi" "timer" (func $timer (param i64) (result i32)))
    (memory (export "memory") 1)
    (func (export "describe") (result i32)
      ;; BODY
      (i32.const 0)))
  (core instance $main (instantiate $main
    (with "wasi" (instance (export "block" (func $block)) (export "timer" (func $timer))))))
  (func $describe (result string)
    (canon lift (core func $main "describe") (memory (core memory $main "memory"))))
  (instance $commands (export "describe" (func $describe)))
  (export "jarvis:plugin/commands@1.0.0" (instance $commands)))
