mod data;
mod values;
mod vault;
