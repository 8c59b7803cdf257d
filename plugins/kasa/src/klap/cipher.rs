//! KLAP's arithmetic: proving the account to each other, and the keys that follow from it.

use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256};

use crate::accounts::Account;
use crate::block::Cipher;

pub const SEED_BYTES: usize = 16;

fn sha256(parts: &[&[u8]]) -> [u8; 32] {
    Sha256::digest(parts.concat()).into()
}

fn hash_each<D: Digest>((name, password): &Account) -> Vec<u8> {
    [&D::digest(name)[..], &D::digest(password)[..]].concat()
}

/// Finds the account and the version of KLAP that the device's answer to our seed proves. Gives our
/// own proof, and the keys.
pub fn agree(ours: &[u8], answer: &[u8], accounts: &[Account]) -> Option<([u8; 32], Keys)> {
    let (theirs, proof) = answer.split_at_checked(SEED_BYTES)?;
    accounts.iter().find_map(|account| {
        let first = &Md5::digest(hash_each::<Md5>(account))[..];
        let second = &sha256(&[&hash_each::<Sha1>(account)])[..];
        if proof == sha256(&[ours, first]) {
            Some((sha256(&[theirs, first]), Keys::derive(&[ours, theirs, first].concat())))
        } else if proof == sha256(&[ours, theirs, second]) {
            Some((sha256(&[theirs, ours, second]), Keys::derive(&[ours, theirs, second].concat())))
        } else {
            None
        }
    })
}

pub struct Keys {
    key: [u8; 16],
    iv_start: [u8; 12],
    signing: [u8; 28],
    /// That of the latest request, which its reply shares.
    pub sequence: i32,
}

impl Keys {
    pub fn derive(secret: &[u8]) -> Self {
        fn part<const N: usize>(label: &str, secret: &[u8], start: usize) -> [u8; N] {
            let hash = sha256(&[label.as_bytes(), secret]);
            std::array::from_fn(|at| hash[start + at])
        }
        Self {
            key: part("lsk", secret, 0),
            iv_start: part("iv", secret, 0),
            signing: part("ldk", secret, 0),
            sequence: i32::from_be_bytes(part("iv", secret, 28)),
        }
    }

    pub fn seal(&mut self, plain: &[u8]) -> Vec<u8> {
        self.sequence = self.sequence.wrapping_add(1);
        let sealed = self.cipher().seal(plain);
        [&self.signature(&sealed)[..], &sealed].concat()
    }

    pub fn open(&self, reply: &[u8]) -> Option<Vec<u8>> {
        let (signature, sealed) = reply.split_first_chunk()?;
        (*signature == self.signature(sealed)).then(|| self.cipher().open(sealed))?
    }

    fn signature(&self, sealed: &[u8]) -> [u8; 32] {
        sha256(&[&self.signing, &self.sequence.to_be_bytes(), sealed])
    }

    fn cipher(&self) -> Cipher {
        let mut iv = [0; 16];
        iv[..12].copy_from_slice(&self.iv_start);
        iv[12..].copy_from_slice(&self.sequence.to_be_bytes());
        Cipher { key: self.key, iv }
    }
}
