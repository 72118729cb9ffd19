#include <unistd.h>

#include "shell.hpp"

using namespace imexlab::test;

BOOST_AUTO_TEST_SUITE(browser_suite)

BOOST_AUTO_TEST_CASE(the_page_lays_out_with_no_network_and_no_label_is_cut_off) {
  skip_without("chromium");
  const Shell shell;
  shell.ok("imexlab reproduce navier-stokes theorems --quick --out out");
  shell.write("page.html", contents(shell.path / "out/reproduce.html") + R"html(<script>
    const all = selector => [...document.querySelectorAll(selector)];
    const cut = all('svg text').filter(text => {
      const inner = text.getBoundingClientRect(), outer = text.ownerSVGElement.getBoundingClientRect();
      return !inner.width || inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
    });
    const wide = document.documentElement.scrollWidth > innerWidth;
    document.body.style.width = '358px';  // a phone of 390 px
    const small = all('svg text').filter(text => 12 * text.ownerSVGElement.getScreenCTM().a < 11);
    document.title = ['small', small.length, 'panels', all('figure svg').filter(svg => svg.getBoundingClientRect().height > 200).length,
      'cut', cut.length, 'dead', all('a').filter(a => !document.querySelector(a.hash)).length,
      'fetched', performance.getEntriesByType('resource').length + all('[src], link').length,
      'overflow', wide].join(' ');
  </script>)html");
  const std::string page = shell.ok(
      std::string("chromium --headless --disable-gpu --disable-quic --no-first-run "
                  "--disable-background-networking "
                  "--disable-component-update --disable-sync --user-data-dir=profile --dump-dom ") +
      (geteuid() == 0 ? "--no-sandbox " : "") + "\"file://$PWD/page.html\"");
  BOOST_TEST(has(page, "<title>small 0 panels 3 cut 0 dead 0 fetched 0 overflow false</title>"));
}

BOOST_AUTO_TEST_SUITE_END()
