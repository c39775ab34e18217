//! The whole control side, reached only as the host and the voice reach it.

use super::rig::{Rig, build};
use hasy_golden::protocol::{self, Bank, map};

#[test]
fn a_run_from_start_to_stop() {
    let mut rig = Rig::new();
    assert_eq!(
        rig.read(map::MAGIC, 2),
        [protocol::MAGIC, protocol::VERSION]
    );

    let harmonic = [-5i32 as u32, 7];
    rig.write(map::follower_address(Bank::Second) + 6, &harmonic);
    assert_eq!(
        rig.read(map::follower_address(Bank::Second) + 6, 2),
        harmonic
    );
    rig.bench
        .set("voice.follower_bank", 1)
        .set("voice.follower_index", 3);
    rig.clocks(2);
    assert_eq!(rig.bench.get_signed("voice.follower_a"), -5);
    assert_eq!(rig.bench.get_signed("voice.follower_b"), 7);

    rig.write(map::EVENTS, &[1, 2, 3, 4]);
    rig.write(map::EVENT_HEAD, &[1]);
    assert!(rig.refuses(map::EVENTS, &[9]));
    let front = ["valid", "time", "control", "value"];
    let front = front.map(|field| rig.bench.get(&format!("voice.event_{field}")));
    assert_eq!(front, [1, 1, 2, 4 << 32 | 3]);

    rig.write(map::CAPTURE_LIMIT, &[2]);
    rig.write(map::RUN, &[1]);
    assert!(rig.bench.is_set("voice.run"));
    rig.bench
        .set("voice.sounding", 1)
        .set("voice.sample", 0x87_6543);
    rig.clocks(5 * build().clocks_per_sample() as usize);
    let crc = crc32fast::hash(&[0x43, 0x65, 0x87, 0x43, 0x65, 0x87]);
    assert_eq!(rig.read(map::CAPTURE_COUNT, 5), [2, crc, 2, 0, 0]);
    assert_eq!(rig.read(map::CAPTURE, 2), [0x87_6543; 2]);

    rig.write(map::RUN, &[0]);
    assert!(!rig.bench.is_set("voice.run") && !rig.bench.is_set("voice.event_valid"));
    assert_eq!(rig.read(map::EVENT_HEAD, 6), [0; 6]);
}
