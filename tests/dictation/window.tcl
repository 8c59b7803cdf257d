# A text window that has the keyboard, and keeps what it holds in the file that it is given.
set file [lindex $argv 0]
pack [text .text] -fill both -expand true

proc keep {} {
    global file
    set out [open $file.new w]
    fconfigure $out -encoding utf-8
    puts -nonewline $out [.text get 1.0 end-1c]
    close $out
    file rename -force $file.new $file
    after 50 keep
}

tkwait visibility .text
focus -force .text
update
keep
