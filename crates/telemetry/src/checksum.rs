//! Checksums by name: the catalogue of CRCs, and a few plain sums.

use crc::{Algorithm, Crc, NoTable};

use crate::wording::{nearest, one_of};

/// Widens each algorithm to 128 bits, so that one routine serves them all.
macro_rules! catalogue {
    ($($name:ident)+) => {
        &[$((stringify!($name), Algorithm {
            width: crc::$name.width,
            poly: crc::$name.poly as u128,
            init: crc::$name.init as u128,
            refin: crc::$name.refin,
            refout: crc::$name.refout,
            xorout: crc::$name.xorout as u128,
            check: crc::$name.check as u128,
            residue: crc::$name.residue as u128,
        })),+]
    };
}

static CATALOGUE: &[(&str, Algorithm<u128>)] = catalogue! {
    CRC_3_GSM CRC_3_ROHC CRC_4_G_704 CRC_4_INTERLAKEN CRC_5_EPC_C1G2 CRC_5_G_704 CRC_5_USB
    CRC_6_CDMA2000_A CRC_6_CDMA2000_B CRC_6_DARC CRC_6_G_704 CRC_6_GSM CRC_7_MMC CRC_7_ROHC
    CRC_7_UMTS CRC_8_AUTOSAR CRC_8_BLUETOOTH CRC_8_CDMA2000 CRC_8_DARC CRC_8_DVB_S2 CRC_8_GSM_A
    CRC_8_GSM_B CRC_8_HITAG CRC_8_I_432_1 CRC_8_I_CODE CRC_8_LTE CRC_8_MAXIM_DOW
    CRC_8_MIFARE_MAD CRC_8_NRSC_5 CRC_8_OPENSAFETY CRC_8_ROHC CRC_8_SAE_J1850 CRC_8_SMBUS
    CRC_8_TECH_3250 CRC_8_WCDMA CRC_10_ATM CRC_10_CDMA2000 CRC_10_GSM CRC_11_FLEXRAY CRC_11_UMTS
    CRC_12_CDMA2000 CRC_12_DECT CRC_12_GSM CRC_12_UMTS CRC_13_BBC CRC_14_DARC CRC_14_GSM
    CRC_15_CAN CRC_15_MPT1327 CRC_16_ARC CRC_16_CDMA2000 CRC_16_CMS CRC_16_DDS_110 CRC_16_DECT_R
    CRC_16_DECT_X CRC_16_DNP CRC_16_EN_13757 CRC_16_GENIBUS CRC_16_GSM CRC_16_IBM_3740
    CRC_16_IBM_SDLC CRC_16_ISO_IEC_14443_3_A CRC_16_KERMIT CRC_16_LJ1200 CRC_16_M17
    CRC_16_MAXIM_DOW CRC_16_MCRF4XX CRC_16_MODBUS CRC_16_NRSC_5 CRC_16_OPENSAFETY_A
    CRC_16_OPENSAFETY_B CRC_16_PROFIBUS CRC_16_RIELLO CRC_16_SPI_FUJITSU CRC_16_T10_DIF
    CRC_16_TELEDISK CRC_16_TMS37157 CRC_16_UMTS CRC_16_USB CRC_16_XMODEM CRC_17_CAN_FD
    CRC_21_CAN_FD CRC_24_BLE CRC_24_FLEXRAY_A CRC_24_FLEXRAY_B CRC_24_INTERLAKEN CRC_24_LTE_A
    CRC_24_LTE_B CRC_24_OPENPGP CRC_24_OS_9 CRC_30_CDMA CRC_31_PHILIPS CRC_32_AIXM
    CRC_32_AUTOSAR CRC_32_BASE91_D CRC_32_BZIP2 CRC_32_CD_ROM_EDC CRC_32_CKSUM CRC_32_ISCSI
    CRC_32_ISO_HDLC CRC_32_JAMCRC CRC_32_MEF CRC_32_MPEG_2 CRC_32_XFER CRC_40_GSM
    CRC_64_ECMA_182 CRC_64_GO_ISO CRC_64_MS CRC_64_REDIS CRC_64_WE CRC_64_XZ CRC_82_DARC
    CRC_64_NVME
};

/// The names that documents use for catalogued CRCs.
const ALIASES: &[(&str, &str)] = &[
    ("CRC-8/MAXIM", "CRC_8_MAXIM_DOW"),
    ("CRC-8/ITU", "CRC_8_I_432_1"),
    ("CRC-16/CCITT-FALSE", "CRC_16_IBM_3740"),
    ("CRC-16/AUTOSAR", "CRC_16_IBM_3740"),
    ("CRC-16/X-25", "CRC_16_IBM_SDLC"),
    ("CRC-16/ISO-HDLC", "CRC_16_IBM_SDLC"),
    ("CRC-16/AUG-CCITT", "CRC_16_SPI_FUJITSU"),
    ("CRC-16/BUYPASS", "CRC_16_UMTS"),
    ("CRC-16/MAXIM", "CRC_16_MAXIM_DOW"),
    ("CRC-32", "CRC_32_ISO_HDLC"),
    ("CRC-32/IEEE", "CRC_32_ISO_HDLC"),
    ("CRC-32C", "CRC_32_ISCSI"),
    ("CRC-32/CASTAGNOLI", "CRC_32_ISCSI"),
    ("CRC-32/POSIX", "CRC_32_CKSUM"),
];

const SUMS: &[(&str, Method)] = &[
    ("sum8", Method::Sum(8)),
    ("sum16", Method::Sum(16)),
    ("sum32", Method::Sum(32)),
    ("xor8", Method::Xor),
    ("fletcher16", Method::Fletcher),
];

#[derive(Debug)]
pub(crate) struct Checksum {
    /// By the definition's names for them. The first is written; any passes on reading.
    pub methods: Vec<(String, Method)>,
    pub either_order: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Method {
    Crc(&'static Algorithm<u128>),
    Sum(u32),
    Xor,
    Fletcher,
}

/// `CRC-16/IBM-3740` for `CRC_16_IBM_3740`.
fn spelt(constant: &str) -> String {
    constant
        .replacen('_', "-", 1)
        .replacen('_', "/", 1)
        .replace('_', "-")
}

fn squash(name: &str) -> String {
    name.chars()
        .filter(char::is_ascii_alphanumeric)
        .collect::<String>()
        .to_ascii_uppercase()
}

impl Method {
    /// Finds a method by its name, whatever its case and punctuation.
    pub fn named(name: &str) -> Result<Self, String> {
        let wanted = squash(name);
        let alias = ALIASES.iter().find(|(alias, _)| squash(alias) == wanted);
        let wanted = alias.map_or(wanted, |(_, constant)| squash(constant));
        let crcs = CATALOGUE
            .iter()
            .map(|(constant, algorithm)| (*constant, Self::Crc(algorithm)));
        let found = crcs
            .chain(SUMS.iter().copied())
            .find(|(env, _)| squash(env) == wanted);
        found
            .map(|(_, method)| method)
            .ok_or_else(|| advice(name, &wanted))
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Crc(algorithm) => algorithm.width.into(),
            Self::Sum(bits) => bits,
            Self::Xor => 8,
            Self::Fletcher => 16,
        }
    }

    pub fn of(self, bytes: &[u8]) -> u128 {
        let wide = bytes.iter().map(|&byte| u128::from(byte));
        match self {
            Self::Crc(algorithm) => Crc::<u128, NoTable>::new(algorithm).checksum(bytes),
            Self::Sum(bits) => wide.sum::<u128>() % (1 << bits),
            Self::Xor => wide.fold(0, |sum, byte| sum ^ byte),
            Self::Fletcher => {
                let add = |(low, high), byte| ((low + byte) % 255, (high + low + byte) % 255);
                let (low, high) = wide.fold((0, 0), add);
                high << 8 | low
            }
        }
    }
}

fn advice(name: &str, squashed: &str) -> String {
    if ["CRC16", "CRC16CCITT", "CRCCCITT", "CCITT"].contains(&squashed) {
        return format!(
            "several CRCs go by `{name}`: write CRC-16/CCITT-FALSE, CRC-16/X-25, CRC-16/XMODEM, \
             CRC-16/KERMIT, CRC-16/MODBUS or CRC-16/ARC, or list several to see which matches"
        );
    }
    let mut names: Vec<_> = CATALOGUE
        .iter()
        .map(|(constant, _)| spelt(constant))
        .collect();
    names.extend(ALIASES.iter().map(|(alias, _)| (*alias).to_owned()));
    let mut related = names
        .iter()
        .filter(|env| squash(env).contains(squashed))
        .peekable();
    let choices = match nearest(name, names.iter().map(String::as_str)) {
        _ if related.peek().is_some() => one_of(related),
        Some(near) => near.to_owned(),
        None => {
            let sums = SUMS.iter().map(|(sum, _)| *sum);
            format!(
                "a catalogued CRC such as CRC-16/X-25 or CRC-32, or {}",
                one_of(sums)
            )
        }
    };
    format!("there is no checksum `{name}`; write {choices}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_crc_gives_its_published_check_value() {
        for (constant, algorithm) in CATALOGUE {
            let method = Method::named(&spelt(constant)).unwrap();
            assert_eq!(method.of(b"123456789"), algorithm.check, "{constant}");
        }
    }

    #[test]
    fn aliases_and_sums_give_published_values() {
        let check = |name, bytes: &[u8]| Method::named(name).unwrap().of(bytes);
        assert_eq!(check("crc-16/x-25", b"123456789"), 0x906E);
        assert_eq!(check("CRC16 CCITT FALSE", b"123456789"), 0x29B1);
        assert_eq!(check("CRC32", b"123456789"), 0xCBF4_3926);
        assert_eq!(check("fletcher16", b"abcde"), 0xC8F0);
        assert_eq!(check("sum8", &[200, 100]), 44);
        assert!(
            ALIASES
                .iter()
                .all(|(alias, _)| Method::named(alias).is_ok())
        );
    }
}
