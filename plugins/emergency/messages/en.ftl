### What to do in an emergency.

call = I can't call for help. Call { $number } from a phone now.
call-each = I can't call for help. From a phone, call { $ambulance } for an ambulance, { $fire } for a fire, or { $police } for the police.
call-unknown = I can't call for help. Call your local emergency number now. On a mobile phone, try 112 or 911.

## What people say: phrases in small letters, with no apostrophes. Each needs one of the keywords in
## the sentences file.

# With one of the services, these call for help.
summons = call, phone, ring, dial, get, need, send, fetch, contact, alert, help
services = ambulance, paramedic, paramedics, police, cops, fire brigade, fire department, fire service, fire engine, firefighters, emergency services, emergency number, coastguard, poison control, 999, 911, 112, 000, nine nine nine, nine one one, for help
signs = an emergency, its emergency, medical emergency, heart attack, having a stroke, having a seizure, not breathing, isnt breathing, cant breathe, cannot breathe, stopped breathing, choking, unconscious, collapsed, wont wake up, chest pain, chest pains, bleeding badly, bleeding heavily, wont stop bleeding, overdosed, an overdose, swallowed, is drowning, anaphylaxis, anaphylactic, cant get up, is on fire, are on fire, its on fire, house on fire, houses on fire, kitchens on fire, a fire, smell gas, gas leak, breaking in, broken in, intruder, burglar, kill myself, end my life
# With one of these, a sign is only being talked about.
curiosity = what causes, what is, whats a, whats an, what are, why do, how does, how do you, define, spell, song, movie, film, play, light a fire, start a fire, make a fire, emergency fund
