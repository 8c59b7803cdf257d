//! AES-128 in CBC mode, which both encrypted transports use.

use aes::Aes128;
use aes::cipher::block_padding::Pkcs7;
use aes::cipher::{BlockModeDecrypt, BlockModeEncrypt, KeyIvInit};

pub struct Cipher {
    pub key: [u8; 16],
    pub iv: [u8; 16],
}

impl Cipher {
    pub fn seal(&self, plain: &[u8]) -> Vec<u8> {
        let cipher = cbc::Encryptor::<Aes128>::new(&self.key.into(), &self.iv.into());
        cipher.encrypt_padded_vec::<Pkcs7>(plain)
    }

    pub fn open(&self, sealed: &[u8]) -> Option<Vec<u8>> {
        let cipher = cbc::Decryptor::<Aes128>::new(&self.key.into(), &self.iv.into());
        cipher.decrypt_padded_vec::<Pkcs7>(sealed).ok()
    }
}
