// Opens Q# files as an editor does, on an in-memory file system. Gives the errors, lints, unformatted files and tests found.
(async function (qdk, json) {
  const { files, open } = JSON.parse(json);
  const [problems, tests] = [new Map(), new Set()];
  const resolve = path => path.split('/').reduce((parts, part) => part === '..' ? parts.slice(0, -1) : part === '.' ? parts : [...parts, part], []).join('/');
  const host = {
    readFile: async path => files[path] ?? null,
    listDirectory: async folder => [...new Set(Object.keys(files).filter(path => path.startsWith(folder + '/')).map(path => path.slice(folder.length + 1).split('/')[0]))]
      .map(name => [`${folder}/${name}`, `${folder}/${name}` in files ? 1 : 2]),
    resolvePath: async (base, path) => resolve(`${base}/${path}`),
    fetchGithub: async (owner, repo, ref, path) => files[resolve(`/${path}`.replace('//', '/'))],
    findManifestDirectory: async path => path.split('/src/')[0],
  };
  const service = new qdk.LanguageService();
  const loop = service.start_update_loop(
    (path, version, found) => problems.set(path, found.filter(item => item.severity !== 'hint').map(item => `${path}:${item.range.start.line + 1}: ${item.message}`)),
    found => found.forEach(test => tests.add(test.callableName)), host, () => Promise.resolve());
  service.update_configuration({ packageType: 'lib', lints: ['needlessOperation', 'deprecatedSet', 'needlessParens'].map(lint => ({ lint, level: 'warn' })) });
  open.forEach(path => service.update_document(path, 1, files[path], 'qsharp'));
  service.stop_update_loop();
  await loop;
  const unformatted = open.flatMap(path => service.get_format_changes(path).map(edit => `${path}:${edit.range.start.line + 1}: the formatter puts ${JSON.stringify(edit.newText)}`));
  return JSON.stringify({ problems: [...problems.values()].flat().concat(unformatted), tests: [...tests] });
})
