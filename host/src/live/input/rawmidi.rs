//! Linux's MIDI device files, such as `/dev/snd/midiC1D0`. One file stands for all the sockets of an
//! interface, which ALSA calls its subdevices.

use super::{InputPort, file};
use crate::naming::Device;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Every input under `root`, in order.
pub(super) fn ports(root: &Path) -> Vec<InputPort> {
    let entries = fs::read_dir(root.join("dev/snd"))
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    let sockets = |path: PathBuf| sockets(root, &path).unwrap_or_default();
    paths.into_iter().flat_map(sockets).collect()
}

fn sockets(root: &Path, path: &Path) -> Option<Vec<InputPort>> {
    let (card, number) = card_and_number(path)?;
    let info = fs::read_to_string(root.join(format!("proc/asound/card{card}/midi{number}")));
    // A container may have the device and no word about it.
    let info = info.unwrap_or_else(|_| format!("midiC{card}D{number}\nInput 0"));
    let (name, interface) = (path.display(), info.lines().next()?);
    let port = |socket: u32| {
        let (name, description) = match socket {
            0 => (name.to_string(), interface.to_owned()),
            _ => (
                format!("{name},{socket}"),
                format!("{interface}, input {}", socket + 1),
            ),
        };
        let (path, shown) = (path.to_owned(), description.clone());
        InputPort {
            device: Device { name, description },
            is_another_socket: socket > 0,
            open: Box::new(move || file::open(&path, socket, shown)),
        }
    };
    let inputs = info
        .lines()
        .skip(1)
        .filter_map(|line| line.strip_prefix("Input ")?.parse().ok());
    Some(inputs.map(port).collect())
}

fn card_and_number(path: &Path) -> Option<(u32, u32)> {
    let (card, number) = path
        .file_name()?
        .to_str()?
        .strip_prefix("midiC")?
        .split_once('D')?;
    card.parse().ok().zip(number.parse().ok())
}

/// While the result is held, this thread gets that socket or an error when it opens the path. Otherwise
/// it would get the first that no other program has. Any other kind of path needs nothing.
pub(super) fn choose_socket(path: &Path, socket: u32) -> io::Result<Option<File>> {
    let path = path.canonicalize().unwrap_or(path.into());
    let Some((card, _)) = card_and_number(&path) else {
        return Ok(None);
    };
    let control = File::open(path.with_file_name(format!("controlC{card}")));
    match control.and_then(|control| prefer_subdevice(&control, socket).map(|()| control)) {
        // A container may have been given only the one file.
        Err(_) if socket == 0 => Ok(None),
        chosen => chosen.map(Some),
    }
}

/// `SNDRV_CTL_IOCTL_RAWMIDI_PREFER_SUBDEVICE`
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_subdevice(control: &File, socket: u32) -> io::Result<()> {
    use rustix::ioctl::{Opcode, Setter, ioctl, opcode};
    const PREFER: Opcode = opcode::write::<u32>(b'U', 0x42);
    // SAFETY: the kernel reads one `int` for this request.
    Ok(unsafe { ioctl(control, Setter::<PREFER, u32>::new(socket)) }?)
}

#[cfg(not(target_os = "linux"))]
fn prefer_subdevice(_: &File, _: u32) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
