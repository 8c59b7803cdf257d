//! Joining packages' commands and sentence files into one vocabulary.

use std::cmp::Reverse;

use jarvis_types::{CommandSpec, Hook};

use super::group::no_parameter;
use super::{Command, Example, Group, Problem, Rule, Source, Vocabulary};
use crate::clause::Clause;
use crate::file::{Section, Template};
use crate::language::Language;
use crate::tagger::Mark;
use crate::words::{Key, KeyMap};

impl Vocabulary {
    /// Whatever is wrong with one source is left out and listed in [`Self::problems`].
    ///
    /// The first source to declare a command owns it. Where sentences tie, the later source wins.
    pub fn new(sources: Vec<Source>) -> Self {
        let mut vocabulary =
            Self::empty(sources.iter().map(|source| source.name.clone()).collect());
        let mut files = Vec::new();
        for (index, source) in sources.into_iter().enumerate() {
            source.commands.into_iter().for_each(|spec| vocabulary.declare(spec, index));
            files.push(source.sentences);
        }
        // Owners come first, so that others build on what the owner says of a command.
        let mut sections = Vec::new();
        for (source, file) in files.into_iter().enumerate() {
            vocabulary.shared_texts.extend(file.words);
            for (phrase, sentence) in file.means {
                let fingerprint = Clause::heard(vocabulary.language, &phrase).fingerprint();
                vocabulary.means.insert(fingerprint, sentence);
                vocabulary.phrases.push(phrase);
            }
            for (name, line, section) in file.commands {
                match vocabulary.by_name.get(&name) {
                    Some(&command) => sections.push((source, command, section)),
                    None => {
                        let cause = format!(
                            "no installed package has a command `{name}`; check its spelling"
                        );
                        vocabulary.report(source, Some(line), cause);
                    }
                }
            }
        }
        sections
            .sort_by_key(|(source, command, _)| vocabulary.commands[*command].source != *source);
        for (source, command, section) in sections {
            if !vocabulary.duplicates.contains(&(source, command)) {
                vocabulary.add_command_section(source, command, section);
            }
        }
        vocabulary.index_templates();
        vocabulary
    }

    fn report(&mut self, source: usize, line: Option<usize>, cause: String) {
        self.problems.push(Problem { source: self.sources[source].clone(), line, cause });
    }

    fn declare(&mut self, spec: CommandSpec, source: usize) {
        if let Some(&other) = self.by_name.get(&spec.name) {
            let owner = &self.sources[self.commands[other].source];
            let cause = format!(
                "`{}` is already a command of {owner}, so this one is left out; rename it",
                spec.name
            );
            if self.commands[other].source != source {
                self.duplicates.push((source, other));
            }
            return self.report(source, None, cause);
        }
        let command = self.commands.len();
        self.shared_texts.extend(spec.parameters.iter().flat_map(|it| &it.choices).cloned());
        self.by_name.insert(spec.name.clone(), command);
        self.hooked.extend(spec.hooks.contains(&Hook::PreRoute).then_some(command));
        self.groups.push(Group::plain(self.language, &spec, command, source));
        self.commands.push(Command {
            spec,
            source,
            groups: vec![self.groups.len() - 1],
            harmless: false,
            keywords: Vec::new(),
            pre_route: None,
            rules: Vec::new(),
            taggers: Default::default(),
        });
    }

    fn add_command_section(&mut self, source: usize, command: usize, mut section: Section) {
        let is_owner = self.commands[command].source == source;
        let base = self.commands[command].groups[0];
        let groups = std::mem::take(&mut section.groups);
        let (table, line) = (section.table.clone(), section.line);
        let keywords = std::mem::take(&mut section.table.keywords);
        let Some(parent) = self.add_group(source, base, section, is_owner) else { return };
        add_keywords(self.language, &mut self.commands[command].keywords, &keywords);
        // What a command is, and what the LLM is told of it, is for its own package to say.
        if is_owner {
            self.commands[command].harmless = table.harmless;
            self.commands[command].rules = table.rules;
            self.commands[command].pre_route = table.pre_route;
            if table.fallback {
                self.fallback = Some(command);
            }
        }
        for text in table.counter_examples {
            self.add_example(Example {
                text,
                group: parent,
                is_counter: true,
                marks: Vec::new(),
                line,
            });
        }
        for group in groups {
            self.add_group(source, parent, group, false);
        }
    }

    /// Adds a section as a refinement of the group `parent`, or in its place.
    fn add_group(
        &mut self,
        source: usize,
        parent: usize,
        section: Section,
        replaces: bool,
    ) -> Option<usize> {
        let command = self.groups[parent].command;
        let mut group = match self.groups[parent].refined(
            self.language,
            &self.commands[command].spec,
            &section,
        ) {
            Ok(group) => Group { source, ..group },
            Err(cause) => {
                self.report(source, Some(section.line), cause);
                return None;
            }
        };
        if source != self.commands[command].source && section.table.devices.is_none() {
            // A borrowed action keeps its owner's rules: which devices, which kind of value.
            let like = &self.groups[self.group_for(command, &group.arguments)];
            let refined =
                like.refined(self.language, &self.commands[command].spec, &section).ok()?;
            group = Group { source, arguments: group.arguments, ..refined };
        }
        add_keywords(self.language, &mut group.keywords, &section.table.keywords);
        let values = section.table.values.into_values().flat_map(|values| values.into_values());
        self.shared_texts.extend(values.flatten().chain(section.aside_texts));
        let index = if replaces { parent } else { self.groups.len() };
        if replaces {
            self.groups[index] = group;
        } else {
            self.groups.push(group);
            self.commands[command].groups.push(index);
        }
        section
            .templates
            .into_iter()
            .for_each(|template| _ = self.add_rule(index, template, false));
        for (template, marks) in section.examples {
            let (text, line) = (template.text.clone(), template.line);
            if let Some(cause) = bad_mark(self.language, &text, &marks) {
                self.report(source, Some(line), cause);
            } else if marks.is_empty() || self.add_rule(index, template, true) {
                self.add_example(Example { text, group: index, is_counter: false, marks, line });
            }
        }
        Some(index)
    }

    /// Says whether it could be added.
    fn add_rule(
        &mut self,
        group: usize,
        Template { text, line, pattern }: Template,
        is_hint: bool,
    ) -> bool {
        let spec = &self.commands[self.groups[group].command].spec;
        if let Some(name) = pattern.parameters.iter().find(|name| spec.parameter(name).is_none()) {
            self.report(self.groups[group].source, Some(line), no_parameter(spec, name));
            return false;
        }
        self.templates.push(Rule { group, text, pattern, is_hint });
        true
    }

    fn add_example(&mut self, example: Example) {
        let fingerprint = Clause::heard(self.language, &example.text).fingerprint();
        self.verbatim.entry(fingerprint).or_default().push(self.examples.len());
        self.examples.push(example);
    }

    /// Files each template under the rarest of the sets of words that it needs.
    fn index_templates(&mut self) {
        self.templates.sort_by_key(|rule| Reverse(self.groups[rule.group].source));
        let mut uses: KeyMap<usize> = KeyMap::default();
        for word in self.templates.iter().flat_map(|rule| &rule.pattern.words) {
            *uses.entry(*word).or_default() += 1;
        }
        for (index, rule) in self.templates.iter().enumerate() {
            let commonest = |set: &&Vec<Key>| set.iter().map(|word| uses[word]).max();
            match rule.pattern.needs.iter().min_by_key(commonest) {
                Some(set) => {
                    set.iter().for_each(|word| self.by_word.entry(*word).or_default().push(index))
                }
                None => self.wordless.push(index),
            }
        }
        self.template_words = uses.into_keys().collect();
    }
}

fn add_keywords(language: &Language, phrases: &mut Vec<Vec<Key>>, keywords: &[String]) {
    let keys = keywords.iter().map(|keyword| language.spelling.keys(keyword));
    phrases.extend(keys.filter(|keys| !keys.is_empty()));
}

fn bad_mark(language: &Language, text: &str, marks: &[Mark]) -> Option<String> {
    let is_empty = |mark: &&Mark| language.spelling.tokens(&text[mark.bytes.clone()]).is_empty();
    let fault = match marks.iter().find(is_empty) {
        Some(mark) => format!("the mark of `{}` has no words", mark.parameter),
        None if text.contains('[') => "one mark is inside another".to_owned(),
        None if text.contains("](") => "a `[` is missing".to_owned(),
        None => return None,
    };
    Some(format!("in this example, {fault}; mark a value as [words](parameter)"))
}
