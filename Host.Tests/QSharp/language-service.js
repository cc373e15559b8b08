// Opens Q# files as an editor does, on a file system in memory.
// Gives the errors, lints, unformatted places and tests that it finds.
(async function (qdk, json) {
  const { files, open } = JSON.parse(json);
  const FILE = 1;
  const FOLDER = 2;

  function resolve(path) {
    const parts = [];
    for (const part of path.split('/')) {
      if (part === '..') {
        parts.pop();
      } else if (part !== '.') {
        parts.push(part);
      }
    }
    return parts.join('/');
  }

  function list(folder) {
    const inside = Object.keys(files).filter(path => path.startsWith(folder + '/'));
    const names = new Set(inside.map(path => path.slice(folder.length + 1).split('/')[0]));
    return [...names].map(name => `${folder}/${name}`).map(path => [path, path in files ? FILE : FOLDER]);
  }

  const host = {
    readFile: async path => files[path] ?? null,
    listDirectory: async folder => list(folder),
    resolvePath: async (base, path) => resolve(`${base}/${path}`),
    fetchGithub: async (owner, repo, ref, path) => files[resolve(`/${path}`.replace('//', '/'))],
    findManifestDirectory: async path => path.split('/src/')[0],
  };

  const problems = new Map();
  const tests = new Set();
  const place = (path, item) => `${path}:${item.range.start.line + 1}`;
  function onDiagnostics(path, version, found) {
    const serious = found.filter(item => item.severity !== 'hint');
    problems.set(path, serious.map(item => `${place(path, item)}: ${item.message}`));
  }
  const onTests = found => found.forEach(test => tests.add(test.callableName));

  const service = new qdk.LanguageService();
  const loop = service.start_update_loop(onDiagnostics, onTests, host, () => Promise.resolve());
  const lints = ['needlessOperation', 'deprecatedSet', 'needlessParens'].map(lint => ({ lint, level: 'warn' }));
  service.update_configuration({ packageType: 'lib', lints });
  open.forEach(path => service.update_document(path, 1, files[path], 'qsharp'));
  service.stop_update_loop();
  await loop;

  const unformatted = open.flatMap(path => service.get_format_changes(path)
    .map(edit => `${place(path, edit)}: the formatter puts ${JSON.stringify(edit.newText)}`));
  return JSON.stringify({ problems: [...problems.values()].flat().concat(unformatted), tests: [...tests] });
})
