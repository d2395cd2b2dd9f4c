// Plays an encoded score's notes with the browser's oscillators.

const AHEAD_SECONDS = 1.5;
const PARTIALS = [0, 1, 0.45, 0.2, 0.1, 0.05];

/** Starts at `from` seconds, and returns a function that stops it. `onTime` gets null at the end. */
export function synthesise(notes, from, onTime) {
  const context = new AudioContext();
  const wave = context.createPeriodicWave(PARTIALS.map(() => 0), PARTIALS);
  const output = context.createDynamicsCompressor();
  output.connect(context.destination);
  const origin = context.currentTime + 0.1 - from;
  const waiting = notes.filter(({ seconds }) => seconds >= from).reverse();
  const last = notes.reduce((latest, note) => Math.max(latest, note.end_seconds), 0);

  function strike({ pitch, seconds, end_seconds: end }) {
    const tone = new OscillatorNode(context, { frequency: 440 * 2 ** ((pitch - 69) / 12), periodicWave: wave });
    const envelope = new GainNode(context, { gain: 0 });
    tone.connect(envelope).connect(output);
    const [on, off] = [Math.max(0, origin + seconds), Math.max(0.05, origin + Math.max(end, seconds + 0.05))];
    envelope.gain.setTargetAtTime(0.16, on, 0.004).setTargetAtTime(0.02, on + 0.03, 0.6).setTargetAtTime(0, off, 0.04);
    tone.start(on);
    tone.stop(off + 0.3);
  }

  const timer = setInterval(() => {
    const now = context.currentTime - origin;
    while (waiting.length && waiting.at(-1).seconds < now + AHEAD_SECONDS) strike(waiting.pop());
    now > last + 0.3 ? stop() : onTime(Math.max(from, now));
  }, 50);

  function stop() {
    clearInterval(timer);
    context.close();
    onTime(null);
  }
  return stop;
}
