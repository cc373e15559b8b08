// Runs the QDK's WebAssembly in a bare V8. Evaluates to a function that returns the calls QdkEngine.cs makes.
(function (loadGlue, bytes, decode) {
  const module = new WebAssembly.Module(bytes);
  let qdk = null, memory = null, panic = '', seed = new Uint8Array(32);

  // All that the glue needs of a browser. The simulator seeds itself from `crypto`, once for each instance.
  globalThis.TextDecoder = class {
    // A call into .NET costs more than a short text is worth.
    decode(view = []) {
      return view.length < 256 && view.every(byte => byte < 128) ? String.fromCharCode.apply(null, view) : decode(view);
    }
  };
  globalThis.TextEncoder = class {
    encode(text) { return Uint8Array.from(unescape(encodeURIComponent(text.toWellFormed())), c => c.charCodeAt(0)); }
  };
  globalThis.crypto = { getRandomValues(view) { view.forEach((_, i) => view[i] = seed[i % seed.length]); return view; } };

  function instance() {
    if (!qdk) {
      const glue = loadGlue();
      memory = glue.initSync({ module }).memory;
      glue.initLogging((level, target, message) => panic = `${message ?? target}`, 1);
      [qdk, panic] = [glue, ''];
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
    reseed(hex) { seed = Uint8Array.from(hex.match(/../g), pair => parseInt(pair, 16)); },
    qir: program => answer(q => q.get_qir(JSON.parse(program))),
    invoke: (script, argument) => answer(q => script(q, JSON.parse(argument))),
    tree: program => answer(q => q.get_hir(JSON.parse(program))),
    run: (program, entry, report) => answer(q => { q.run(JSON.parse(program), entry, event => report(event), 1); }),
  };
})
