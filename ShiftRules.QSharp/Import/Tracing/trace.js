// Runs a Q# program on the QDK with some sources of the standard library replaced, and returns the log of the run.
// With no program it returns those sources. The WebAssembly holds them as text, and compiles them anew for each run.
(function (qdk, { library, program, entry, shots }) {
  const prefix = 'qsharp-library-source:';
  const wasm = qdk.initSync();
  const encode = text => new TextEncoder().encode(text);
  const read = name => qdk.get_library_source_content(prefix + name);

  // Memory may grow in any call of the QDK, which detaches every older view of it.
  const bytes = () => new Uint8Array(wasm.memory.buffer);
  const words = () => new Uint32Array(wasm.memory.buffer);
  const holds = (memory, address, text) => text.every((byte, i) => memory[address + i] === byte);

  // The library's table has four words for each file: the address and length of its name, and those of its text.
  function findTable() {
    const memory = bytes();
    const cells = words();
    const start = encode(prefix);
    const table = new Map();
    const isRow = i => cells[i + 1] > start.length && cells[i + 1] < 99 && cells[i + 2] === cells[i] + cells[i + 1];
    for (let i = 0; i < cells.length; i++) {
      if (isRow(i) && holds(memory, cells[i], start)) {
        table.set(new TextDecoder().decode(memory.subarray(cells[i] + start.length, cells[i + 2])), i + 2);
      } else if (table.size > 0 && i > Math.max(...table.values()) + 1) {
        break;
      }
    }
    return table;
  }

  // Points the table at a new text. Returns the function that undoes this.
  function redirect(cell, text) {
    const before = words().slice(cell, cell + 2);
    const address = wasm.__wbindgen_export(text.length, 1); // malloc
    bytes().set(text, address);
    words().set([address, text.length], cell);
    return () => {
      words().set(before, cell);
      wasm.__wbindgen_export5(address, text.length, 1); // free
    };
  }

  // The core library is in no table, so its text is searched for.
  function findText(name) {
    const text = encode(read(name));
    const memory = bytes();
    return { text, address: memory.findIndex((byte, i) => byte === text[0] && holds(memory, i, text)) };
  }

  // Writes over a text that findText found, which must be no shorter. Returns the function that undoes this.
  function overwrite(before, text) {
    bytes().subarray(before.address, before.address + before.text.length).fill(32).set(text);
    return () => bytes().set(before.text, before.address);
  }

  function run() {
    const log = [];
    function receive(json) {
      const event = JSON.parse(json);
      if (event.type === 'Message') {
        log.push(event.message.replaceAll('\n', ' '));
      } else if (event.type === 'Result' && !event.success) {
        log.push('failure ' + JSON.stringify(event.result.errors));
      }
    }

    try {
      qdk.run(program, entry, receive, shots);
    } catch (error) {
      // A compile error is thrown too, but only its report has the places.
      if (error instanceof WebAssembly.RuntimeError || !log.at(-1)?.startsWith('failure ')) {
        throw error;
      }
    }
    return log.join('\n');
  }

  // Each instance is searched once. That also makes the QDK compile the copy of the library which it keeps for reading
  // sources and printing trees, before any text is replaced.
  qdk.sourcePlaces ??= {
    table: findTable(),
    core: new Map(['core/core.qs', 'core/qir.qs'].map(name => [name, findText(name)])),
  };
  const { table, core } = qdk.sourcePlaces;
  if (!program) {
    return JSON.stringify(Object.fromEntries([...table.keys(), ...core.keys()].map(name => [name, read(name)])));
  }

  // An interrupt skips the undoing, but the engine then drops this instance.
  const undo = Object.entries(library).map(([name, text]) =>
    table.has(name) ? redirect(table.get(name), encode(text)) : overwrite(core.get(name), encode(text)));
  try {
    return run();
  } finally {
    undo.forEach(step => step());
  }
})
