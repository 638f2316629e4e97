//! Each CPU's instructions, against plain scans.

use super::*;

#[test]
fn both_paths_count_and_compare_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..2000 {
        let byte = rng.u8(..);
        let bytes = [(); 64]
            .map(|()| [byte, byte ^ 1, byte ^ 128, 255, rng.u8(..)][rng.usize(..=round % 5)]);
        let words: [u64; 8] = zerocopy::transmute!(bytes);
        let planes = [bytes, [(); 64].map(|()| rng.u8(..))];
        let bit = |plane: usize, at: usize| planes[plane][at / 8] >> (at % 8) & 1;
        let ones = (0..512).filter(|&at| bit(0, at) == 1 && bit(1, at) == byte & 1).count() as u64;
        let mut marks = [0; 8];
        for at in (0..512).filter(|&at| bit(0, at) | bit(1, at) << 1 == byte & 3) {
            marks[at / 64] |= 1 << (at % 64);
        }
        let equal = (0..64).filter(|&at| bytes[at] == byte).map(|at| 1 << at).sum();
        let answers = |cpu: Cpu| {
            (
                cpu.count_ones(words, &planes[1], byte & 1 == 1),
                cpu.match_planes(planes.iter(), byte.into()),
                cpu.equal_bytes(&bytes, byte),
            )
        };
        assert_eq!([answers(Cpu::PORTABLE), Cpu::dispatch(answers)], [(ones, marks, equal); 2]);

        let lane = round % 512;
        let code = u64::from(bit(0, lane) | bit(1, lane) << 1);
        let expected = (code, Cpu::PORTABLE.match_planes(planes.iter(), code));
        let answer = |cpu: Cpu| cpu.match_lane(planes.iter(), lane as u64);
        assert_eq!([answer(Cpu::PORTABLE), Cpu::dispatch(answer)], [expected; 2]);
    }
}

#[test]
fn both_paths_search_numbers_like_a_scan() {
    fn check<const BYTES: usize>(rng: &mut fastrand::Rng) {
        let random = |_| rng.u64(..) >> (64 - 8 * BYTES as u32 + rng.u32(..8));
        let mut numbers: Vec<u64> = (0..32 / BYTES).map(random).collect();
        numbers[..rng.usize(..=32 / BYTES)].sort_unstable();
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes()[..BYTES].to_vec());
        let bytes: [u8; 32] = Vec::from_iter(bytes).try_into().unwrap();
        let limit = rng.choice(&numbers).unwrap().wrapping_sub(rng.u64(..2)) << rng.u32(..2);
        let scan = (
            bytes.iter().position(|&byte| byte == limit as u8).unwrap_or(32) as u32,
            numbers.iter().position(|&number| number > limit).unwrap_or(32 / BYTES) as u32,
        );
        let answers = |cpu: Cpu| {
            (cpu.first_equal(&bytes, limit as u8), cpu.leading_up_to::<BYTES>(&bytes, limit))
        };
        assert_eq!([answers(Cpu::PORTABLE), Cpu::dispatch(answers)], [scan; 2]);
    }
    let mut rng = fastrand::Rng::with_seed(3);
    for check in [check::<1>, check::<2>, check::<4>, check::<8>].repeat(500) {
        check(&mut rng);
    }
}

#[test]
fn both_paths_select_like_a_scan() {
    let mut rng = fastrand::Rng::with_seed(2);
    let random = (0..2000).map(|i| (0..i % 4).fold(rng.u64(..), |word, _| word & rng.u64(..)));
    for word in random.chain([0, 1, 1 << 63, u64::MAX]) {
        for rank in 0..=65 {
            let scan = (0..64).filter(|bit| word >> bit & 1 == 1).nth(rank as usize);
            assert_eq!(Cpu::PORTABLE.select_in_word(word, rank), scan.unwrap_or(64));
            assert_eq!(Cpu::dispatch(|cpu| cpu.select_in_word(word, rank)), scan.unwrap_or(64));
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[test]
fn pdep_is_avoided_where_it_is_microcoded() {
    for (maker, version, is_fast) in [
        (b"AuthenticAMD", 0x0066_0f01, false), // Excavator
        (b"AuthenticAMD", 0x0083_0f10, false), // Zen 2
        (b"HygonGenuine", 0x0090_0f01, false), // Dhyana
        (b"AuthenticAMD", 0x00a0_0f11, true),  // Zen 3
        (b"GenuineIntel", 0x0003_06c3, true),  // Haswell
    ] {
        assert_eq!(x86::has_fast_pdep(maker, version), is_fast, "{version:x}");
    }
}
