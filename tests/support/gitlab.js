// Stands in for the two routes of GitLab's API that serve SatNOGS's formats. Nothing leaves the machine.
const REPOSITORY = "https://gitlab.com/api/v4/projects/librespacefoundation%2Fsatnogs%2Fsatnogs-decoders/repository/";

/** Serves `files`, by name. Gives `asked`, the requests so far; `fail`, once set, answers in the mock's place. */
export async function mockGitLab({ page, faults }, files) {
  faults.allow(/request to another origin: https:\/\/gitlab\.com\/api\/v4\//);
  const mock = { asked: [], fail: undefined };
  await page.context().route("https://gitlab.com/**", (route) => {
    const address = route.request().url().replace(REPOSITORY, "");
    mock.asked.push(address);
    if (mock.fail) return mock.fail(route);
    const headers = { "access-control-allow-origin": "*", "access-control-expose-headers": "X-Next-Page" };
    const page = Number(/^tree\?path=ksy&per_page=100&page=(\d+)$/.exec(address)?.[1]);
    if (page) {
      const all = Object.keys(files).map((name) => ({ name, type: "blob", path: `ksy/${name}` }));
      headers["x-next-page"] = all.length > 100 * page ? String(page + 1) : "";
      return route.fulfill({ headers, json: all.slice(100 * (page - 1), 100 * page) });
    }
    const body = files[/^files\/ksy%2F(.*)\/raw\?ref=master$/.exec(address)?.[1]];
    return route.fulfill(body ? { headers, body } : { headers, status: 404, json: { message: "404 File Not Found" } });
  });
  return mock;
}
