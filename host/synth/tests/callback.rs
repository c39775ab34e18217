//! The audio callback allocates nothing and never waits for a lock.

use hasy_synth::golden::internal::realtime::Oscillator;
use hasy_synth::golden::midi::{Envelope, Parts, Player, Voicing};
use hasy_synth::golden::{Follower, Following, Motion, Patch, Sweep, Waveform};
use hasy_synth::internal::{Performer, Remote, Synth, Waves};
use rtrb::{Producer, RingBuffer};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// It uses every ratio, and records.
fn synth() -> (Producer<u8>, Synth, Remote) {
    let build = Oscillator::build(48e3).unwrap();
    let mut patch = Patch::new(Waveform::Saw.spectrum(), 1);
    patch.following = Following::Ratio(Sweep {
        from: 0.125,
        to: 200.0,
    });
    let envelope = Envelope {
        attack: 0.003,
        decay: Some(0.05),
        release: 0.001,
    };
    let voices = Synth::voices(build, Motion::Smooth);
    let player = Player::new(
        Voicing::new(&patch, envelope, voices).unwrap(),
        Parts::default(),
        voices,
    );
    let (keys, input) = RingBuffer::new(256);
    let (performer, remote) = Performer::new(player, input, None, true, Arc::default());
    let wave = |wave: &Waveform| Arc::new(Follower::new(&wave.spectrum()).unwrap());
    let waves = Waves {
        first: wave(&Waveform::Saw),
        frames: Waveform::ALL.iter().map(wave).collect(),
    };
    (
        keys,
        Synth::new(performer, waves, build, Motion::Smooth),
        remote,
    )
}

/// What the other threads do: gives it random bytes, and takes what it made.
fn attend(keys: &mut Producer<u8>, remote: &mut Remote, rng: &mut fastrand::Rng) {
    while keys.push(rng.u8(..0xFE)).is_ok() {}
    while remote.played.pop().is_ok() || remote.samples.pop().is_ok() {}
}

#[test]
fn from_its_first_call_to_its_last_it_neither_allocates_nor_frees() {
    let ((keys, mut synth, mut remote), mut rng) = (synth(), fastrand::Rng::with_seed(1));
    let (mut keys, mut samples, mut most_voices) = (Some(keys), [0.0; 300], 0);
    for call in 0.. {
        keys.take_if(|_| call == 1000);
        keys.iter_mut()
            .for_each(|keys| attend(keys, &mut remote, &mut rng));
        let mut goes_on = true;
        let used =
            allocation_counter::measure(|| goes_on = synth.fill(&mut samples[..1 + call % 300]));
        assert_eq!(
            (used.count_total, used.count_current),
            (0, 0),
            "call {call}"
        );
        most_voices = remote.gauges.voices.load(Relaxed).max(most_voices);
        if !goes_on {
            break;
        }
    }
    assert!(most_voices == 16 && remote.gauges.peak.load(Relaxed) > 0);
}

/// A thread waits for a lock by the `futex` call, and the kernel can turn that call into a signal.
#[cfg(target_os = "linux")]
#[test]
fn it_never_waits_for_a_lock_while_the_other_threads_are_busy() {
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
    use std::sync::Mutex;
    use std::sync::atomic::AtomicBool;
    use std::thread;

    static LOCK: Mutex<()> = Mutex::new(());
    let [has_waited, is_done] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    signal_hook::flag::register(signal_hook::consts::SIGSYS, has_waited.clone()).unwrap();
    let (calls, machine) = ([(nix::libc::SYS_futex, Vec::new())], std::env::consts::ARCH);
    let filter = SeccompFilter::new(
        calls.into(),
        SeccompAction::Allow,
        SeccompAction::Trap,
        machine.try_into().unwrap(),
    );
    let filter = BpfProgram::try_from(filter.unwrap()).unwrap();

    let ((mut keys, mut synth, mut remote), mut rng) = (synth(), fastrand::Rng::with_seed(2));
    let (held, done, waited) = (LOCK.lock().unwrap(), is_done.clone(), has_waited.clone());
    let (report, verdict) = std::sync::mpsc::channel();
    let audio = thread::spawn(move || {
        seccompiler::apply_filter(&filter).unwrap();
        (0..1000).for_each(|_| assert!(synth.fill(&mut [0.0; 120])));
        report.send(waited.load(Relaxed)).unwrap();
        done.store(true, Relaxed);
        // This shows that the trap works.
        drop(LOCK.lock());
    });
    while !is_done.load(Relaxed) && !audio.is_finished() {
        attend(&mut keys, &mut remote, &mut rng);
    }
    assert_eq!(verdict.try_recv(), Ok(false));
    while !has_waited.load(Relaxed) {
        thread::yield_now();
    }
    drop(held);
}

/// A lock that nothing else holds leaves no trace when it is taken, so this looks for its name.
#[test]
fn no_file_that_it_runs_names_a_lock() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut paths = [
        "../../golden/src",
        "src/live/synth.rs",
        "src/live/performer.rs",
    ]
    .map(|it| root.join(it))
    .to_vec();
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let text = std::fs::read_to_string(&path).unwrap();
                let locks = ["Mutex", "RwLock", "Condvar", "mpsc", "log::"];
                assert!(!locks.iter().any(|lock| text.contains(lock)), "{path:?}");
            }
        }
    }
}
