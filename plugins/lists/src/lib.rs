//! Shopping, to-do and other lists.

mod card;
mod english;
mod items;
mod reading;
mod say;
mod shelf;
#[cfg(test)]
mod tests;
mod whole;

jarvis_sdk::export!(commands: [
    items::AddToList,
    items::RemoveFromList,
    reading::ReadList,
    whole::CreateList,
    whole::DeleteList,
], cards: card::Today);
