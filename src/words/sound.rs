//! Sound. No word here waits for its sound to end.

use super::prelude::*;
use crate::assets;
use crate::cart::bytes::Damage;
use crate::cart::{Asset, AssetKind};
use crate::machine::sound::{Chip, Ending, MML_CHANNELS, Sample, SoundError};
use crate::machine::widths::fixed_size;
use crate::vm::compile::native::{Argument, Native};
use crate::vm::data::assets::Packed;
use crate::vm::data::heap::Resource;

pub const TOPIC: Topic = Topic { title: "Sound", is_console: true, words: WORDS };

const WORDS: &[Word] = &[
    word(
        "tone ( hz frames -- )",
        "Plays a square wave in place of the last tone, as BASIC's SOUND does.",
        ("440 30 tone  playing? .", "True"),
        native!(|vm, hertz: f64, frames: f64| vm.machine.devices.sound.tone(hertz, frames)).main_only(),
    ),
    word(
        "sfx ( mml -- )",
        "Plays MML once, as BASIC's PLAY does. It borrows a channel from the music, which keeps time.",
        (r#""t180 l16 o5 c e g" sfx  playing? ."#, "True"),
        native!(|vm, mml: Str| vm.machine.devices.sound.sfx(text(&vm.heap, mml)).map_err(refused)?)
            .main_only(),
    )
    .checked(Rule::Parses(|mml| Chip::default().sfx(mml).map_err(|why| Fault::argument(why.to_string())))),
    word(
        "sfx-on ( mml channel -- )",
        "Plays MML once on a channel from 0 to 3. An empty string stops that channel's effect.",
        (r#""o2 c8 g8" 2 sfx-on  playing? ."#, "True"),
        native!(|vm, mml: Str, channel: Channel| {
            vm.machine.devices.sound.sfx_on(channel.0, text(&vm.heap, mml)).map_err(refused)?;
        })
        .main_only(),
    ),
    word(
        "music ( list-of-mml -- )",
        "Loops one string a channel: two pulses, the triangle, then noise. An empty list stops the music.",
        (r#"[ "l8 c e g e" "" "o2 c g" ] music  playing? ."#, "True"),
        native!(|vm, parts: BlockId| start_music(vm, parts, Ending::Loop)?).main_only(),
    ),
    word(
        "music-once ( list-of-mml -- )",
        "Like `music`, but each string is played only once.",
        (r#"[ "c64" ] music-once  music-playing? .  3 [ flip ] times  music-playing? ."#, "True False"),
        native!(|vm, parts: BlockId| start_music(vm, parts, Ending::Stop)?).main_only(),
    ),
    word(
        "music-on ( mml channel -- )",
        "Loops MML on a channel from 0 to 3, and leaves the others playing. An empty string stops it.",
        (r#""l8 o3 c o7 c" 3 music-on  playing? ."#, "True"),
        native!(|vm, mml: Str, channel: Channel| start_part(vm, mml, channel, Ending::Loop)?).main_only(),
    ),
    word(
        "music-pause ( -- )",
        "Holds the music where it is. Effects still play.",
        (r#"[ "c e g" ] music  music-pause  playing? ."#, "False"),
        native!(|vm| vm.machine.devices.sound.pause_music(true)).main_only(),
    ),
    word(
        "music-resume ( -- )",
        "Lets paused music go on from where it was.",
        (r#"[ "c e g" ] music  music-pause  music-resume  playing? ."#, "True"),
        native!(|vm| vm.machine.devices.sound.pause_music(false)).main_only(),
    ),
    word(
        "music-playing? ( -- bool )",
        "Whether there is music that is neither paused nor over. Effects don't count.",
        (r#""c" sfx  music-playing? ."#, "False"),
        native!(|vm| -> bool { vm.machine.devices.sound.is_music_playing() }).main_only(),
    ),
    word(
        "music-volume ( share -- )",
        "Scales the music's amplitude, from 0 for silence to 1, the default. The change is spread over a frame.",
        (r#"[ "c e g" ] music  0 music-volume  music-playing? ."#, "True"),
        native!(|vm, share: f64| vm.machine.devices.sound.music_volume.set(share)).main_only(),
    ),
    word(
        "sfx-volume ( share -- )",
        "Like `music-volume`, for effects, tones and samples.",
        (r#"0.5 sfx-volume  "c" sfx  playing? ."#, "True"),
        native!(|vm, share: f64| vm.machine.devices.sound.effects_volume.set(share)).main_only(),
    ),
    word(
        "song ( name -- list )",
        "Packs the file of MML with this literal name into the cart, and gives its paragraphs for `music`.",
        (r#""tune.mml" song ."#, r#"[ "l8 c e g e" "" "o2 c g" ]"#),
        native!(|vm, name: Str| -> Vec<Value> {
            let parts =
                assets::song_from_bytes(&vm.packed_asset(AssetKind::Song, name)?.bytes).map_err(refused)?;
            // As strings in the source are, they are part of the cart, and not of a profile's memory.
            let literal = |part| vm.program.intern(part).map(Value::literal);
            parts.into_iter().map(literal).collect::<Outcome<_>>()?
        }),
    ),
    word(
        "sample ( name -- sample )",
        "Packs the WAV, Ogg Vorbis or FLAC file with this literal name into the cart, and gives the sample.",
        (r#""beep.wav" sample type ."#, "Sample:"),
        native!(|vm, name: Str| -> Handle<Sample> { vm.open_asset(name)? }),
    ),
    word(
        "play-sample ( sample -- )",
        "Plays a sample in place of the last one.",
        (r#""beep.wav" sample play-sample  playing? ."#, "True"),
        native!(|vm, sample: Handle<Sample>| vm.machine.devices.sound.play_sample(vm.heap.resource(sample)?))
            .main_only(),
    ),
    word(
        "mix-sample ( sample pitch volume -- )",
        "Plays a sample along with up to three others. A pitch of 2 is an octave up, and a volume of 1 is full.",
        (r#""beep.wav" sample 1.5 0.5 mix-sample  playing? ."#, "True"),
        native!(|vm, sample: Handle<Sample>, pitch: Fraction, volume: Fraction| {
            vm.machine.devices.sound.mix_sample(vm.heap.resource(sample)?, pitch.0, volume.0);
        })
        .main_only(),
    ),
    word(
        "silence ( -- )",
        "Stops the music, the effects and the samples.",
        ("440 30 tone  silence  playing? .", "False"),
        native!(|vm| vm.machine.devices.sound.silence()).main_only(),
    ),
    word(
        "playing? ( -- bool )",
        "Whether anything is left to hear. Music that loops never ends.",
        ("440 2 tone  [ playing? ] [ flip ] while  frame 2 > .", "True"),
        native!(|vm| -> bool { vm.machine.devices.sound.is_playing() }).main_only(),
    ),
];

/// Standard Forth's `music-once`, which sets one channel.
pub const MUSIC_ONCE_ON: Native =
    native!(|vm, mml: Str, channel: Channel| start_part(vm, mml, channel, Ending::Stop)?).main_only();

fn start_music(vm: &mut Vm, parts: BlockId, ending: Ending) -> Outcome {
    let count = vm.heap.items(parts).len();
    if count > MML_CHANNELS {
        return Err(refused(SoundError::TooManyParts(count)));
    }
    let part = |&part: &Value| Str::take(vm, part);
    let parts: Vec<Str> = vm.heap.items(parts).iter().map(part).collect::<Outcome<_>>()?;
    let parts: Vec<&str> = parts.into_iter().map(|part| text(&vm.heap, part)).collect();
    vm.machine.devices.sound.music(&parts, ending).map_err(refused)
}

fn start_part(vm: &mut Vm, mml: Str, channel: Channel, ending: Ending) -> Outcome {
    vm.machine.devices.sound.music_on(channel.0, text(&vm.heap, mml), ending).map_err(refused)
}

/// Unlike [`Vm::text`], this leaves the machine free to be changed.
fn text(heap: &Heap, string: Str) -> &str {
    heap.text(string.0).map_or("", |text| text.as_str())
}

/// A channel that plays MML.
struct Channel(usize);

impl Argument for Channel {
    const KIND: Kind = Kind::Number;

    fn take(vm: &Vm, value: Value) -> Outcome<Self> {
        match f64::take(vm, value)? {
            number if (0.0..MML_CHANNELS as f64).contains(&number) => Ok(Self(number as usize)),
            number => Err(refused(format!("MML plays on channels 0 to {}, not {number}", MML_CHANNELS - 1))),
        }
    }
}

impl Resource for Sample {
    const TYPE: Type = Type::Sample;

    fn bytes(&self) -> usize {
        fixed_size::<Self, 32>() + size_of_val(&*self.data)
    }
}

impl Packed for Sample {
    const KIND: AssetKind = AssetKind::Sample;

    fn least_bytes(packed: &[u8]) -> usize {
        packed.len()
    }

    fn unpack(asset: &Asset) -> Result<Self, Damage> {
        assets::sample_from_bytes(&asset.bytes)
    }
}
