"""The workbench starts and serves its page. This needs no browser, so it also runs under Wine."""

import re
import urllib.request

import pytest

from benchmarks.browser import workbench


@pytest.mark.slow
def test_the_page_and_all_its_scripts_and_styles_are_served_on_loopback():
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def fetch(url):
        with direct.open(url, timeout=120) as response:
            return response.headers.get_content_type(), response.read().decode("utf-8")

    with workbench() as address:
        assert address.startswith("http://127.0.0.1:")
        _, page = fetch(address)
        assert "Pin as baseline" in page
        assets = re.findall(r'(?:src|href)="([^"]+\.(?:js|css))"', page)
        assert {"workbench.js", "workbench.css"} <= set(assets)
        for asset in assets:
            content_type, text = fetch(f"{address}/{asset}")
            assert content_type.endswith("/css" if asset.endswith(".css") else "/javascript"), asset
            assert text, asset
