mod data;
mod vault;
