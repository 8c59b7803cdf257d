;; The least that the host can call: `describe`, giving `[]`. Tests add their own definitions.
(component
  ;; EXTRA
  (core module $main
    (memory (export "memory") 1)
    (data (i32.const 0) "\08\00\00\00\02\00\00\00[]")
    (func (export "describe") (result i32) (i32.const 0)))
  (core instance $main (instantiate $main))
  (func $describe (result string)
    (canon lift (core func $main "describe") (memory (core memory $main "memory"))))
  (instance $commands (export "describe" (func $describe)))
  (export "jarvis:plugin/commands@1.0.0" (instance $commands)))
