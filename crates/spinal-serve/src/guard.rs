//! Which requests are the page's own.
//!
//! Any site that the user visits can send requests to loopback. It cannot forge `Origin` or
//! `Sec-Fetch-Site`, and if it points its own name at loopback, that name is in `Host`.

use crate::http::{Head, Refusal};

/// The port is not compared, so that a tunnel may forward another.
fn is_loopback(host: &str) -> bool {
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|own| own.eq_ignore_ascii_case(name))
}

pub(crate) fn admit(head: &Head) -> Result<(), Refusal> {
    let forbidden = |reason: &str| Err(Refusal("403 Forbidden", reason.into()));
    let host = match head.values("host").collect::<Vec<_>>()[..] {
        [host] if is_loopback(host) => host,
        _ => return forbidden("this server answers only as 127.0.0.1 or localhost"),
    };
    // A link from elsewhere may open the page, which changes nothing and is not shown to the linker.
    let is_visit = head.method == "GET"
        && head.path == "/"
        && head.values("sec-fetch-dest").all(|use_| use_ == "document");
    let is_own = |site: &str| ["same-origin", "none"].contains(&site);
    if head.values("origin").any(|origin| origin.strip_prefix("http://") != Some(host))
        || !(is_visit || head.values("sec-fetch-site").all(is_own))
    {
        return forbidden("this server answers only its own page");
    }
    // No form can send this type, and no foreign script may without a leave that is never given.
    let kind = head.values("content-type").next().and_then(|kind| kind.split(';').next());
    if head.method == "POST" && kind != Some("application/json") {
        return Err(Refusal("415 Unsupported Media Type", "a request must be JSON".into()));
    }
    Ok(())
}
