// Runs the QDK's WebAssembly in a bare V8. Evaluates to a function that returns the calls QdkEngine.cs makes.
(function (loadGlue, bytes, decode, fillRandom) {
  const module = new WebAssembly.Module(bytes);
  let qdk = null, memory = null, panic = '';

  // All that the glue needs of a browser.
  // The simulator seeds itself from `crypto`, and again after every 64 KB that it draws.
  globalThis.TextDecoder = class {
    // A call into .NET costs more than a short text is worth.
    decode(view = []) {
      return view.length < 256 && view.every(byte => byte < 128) ? String.fromCharCode.apply(null, view) : decode(view);
    }
  };
  globalThis.TextEncoder = class {
    encode(text) { return Uint8Array.from(unescape(encodeURIComponent(text.toWellFormed())), c => c.charCodeAt(0)); }
  };
  globalThis.crypto = { getRandomValues(view) { fillRandom(view); return view; } };

  function instance() {
    if (!qdk) {
      const glue = loadGlue();
      memory = glue.initSync({ module }).memory;
      glue.initLogging((level, target, message) => panic = `${message ?? target}`, 1);
      qdk = glue;
      panic = '';
    }
    return qdk;
  }

  // One letter for the kind of answer (value, errors, trap), then its text.
  function answer(call) {
    try {
      return 'v' + (call(instance()) ?? '');
    } catch (error) {
      return typeof error === 'string' ? 'e' + error : 't' + (panic || error);
    }
  }

  return {
    instance,
    memoryBytes: () => memory?.buffer.byteLength ?? 0,
    reset() { qdk = memory = null; },
    qir: program => answer(q => q.get_qir(JSON.parse(program))),
    invoke: (script, argument) => answer(q => script(q, JSON.parse(argument))),
    tree: program => answer(q => q.get_hir(JSON.parse(program))),
    run: (program, entry, report) => answer(q => { q.run(JSON.parse(program), entry, event => report(event), 1); }),
  };
})
