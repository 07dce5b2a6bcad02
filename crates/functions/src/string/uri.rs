//! The parts of a URI by RFC 2396, as `java.net.URI` reads them. Nothing is normalised or unescaped.

use std::net::Ipv6Addr;

#[derive(Default)]
pub(super) struct Uri<'a> {
    pub scheme: Option<&'a str>,
    pub authority: Option<&'a str>,
    pub user: Option<&'a str>,
    pub host: Option<&'a str>,
    pub path: Option<&'a str>,
    pub query: Option<&'a str>,
    pub fragment: Option<&'a str>,
}

const RESERVED: &str = ";/?:@&=+$,[]";

impl<'a> Uri<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let (mut rest, fragment) = cut(text, '#');
        let mut uri = Self {
            fragment,
            ..Self::default()
        };
        check(
            escapes_are_complete(text)
                && fragment.is_none_or(|fragment| made_of(fragment, RESERVED)),
        )?;
        if let (scheme, Some(after)) = cut(rest, ':')
            && !scheme.contains(['/', '?'])
        {
            check(scheme.starts_with(|c: char| c.is_ascii_alphabetic()))?;
            check(
                scheme
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c)),
            )?;
            (uri.scheme, rest) = (Some(scheme), after);
            // An opaque URI, such as `mailto:a@b`, has no further parts.
            if !rest.starts_with('/') {
                return (!rest.is_empty() && made_of(rest, RESERVED)).then_some(uri);
            }
        }
        (rest, uri.query) = cut(rest, '?');
        if let Some(after) = rest.strip_prefix("//") {
            let authority;
            (authority, rest) = after.split_at(after.find('/').unwrap_or(after.len()));
            match authority {
                "" => check(!rest.is_empty() || uri.query.is_some() || fragment.is_some())?,
                _ => uri.read_authority(authority)?,
            }
        }
        uri.path = Some(rest);
        (made_of(rest, ":@&=+$,;/") && uri.query.is_none_or(|query| made_of(query, RESERVED)))
            .then_some(uri)
    }

    /// An authority that is not `user@host:port`, as when the host has an underscore, is valid but has no host.
    fn read_authority(&mut self, authority: &'a str) -> Option<()> {
        self.authority = Some(authority);
        let (user, address) = authority
            .split_once('@')
            .map_or((None, authority), |(user, address)| (Some(user), address));
        let host_end = if address.starts_with('[') {
            address.find(']').map(|at| at + 1)
        } else {
            address.find(':')
        };
        let (host, port) = address.split_at(host_end.unwrap_or(address.len()));
        let port_is_valid = match port.strip_prefix(':') {
            Some(digits) => {
                digits.is_empty() || (is_number(digits) && digits.parse::<i32>().is_ok())
            }
            None => port.is_empty(),
        };
        if port_is_valid && is_host(host) && user.is_none_or(|user| made_of(user, ";:&=+$,")) {
            (self.user, self.host) = (user, Some(host));
            return Some(());
        }
        check(made_of(authority, "$,;:@&=+"))
    }
}

fn check(holds: bool) -> Option<()> {
    holds.then_some(())
}

fn cut(text: &str, at: char) -> (&str, Option<&str>) {
    text.split_once(at)
        .map_or((text, None), |(before, after)| (before, Some(after)))
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn escapes_are_complete(text: &str) -> bool {
    text.split('%').skip(1).all(|after| {
        after
            .as_bytes()
            .first_chunk::<2>()
            .is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit))
    })
}

/// Java also allows any visible character outside ASCII.
fn made_of(text: &str, punctuation: &str) -> bool {
    text.chars().all(|c| match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || "_-!.~'()*%".contains(c) || punctuation.contains(c),
        false => !c.is_control() && !c.is_whitespace(),
    })
}

fn is_host(host: &str) -> bool {
    if let Some(address) = host
        .strip_prefix('[')
        .and_then(|host| host.strip_suffix(']'))
    {
        return cut(address, '%').0.parse::<Ipv6Addr>().is_ok();
    }
    if host.split('.').count() == 4
        && host
            .split('.')
            .all(|part| is_number(part) && part.parse::<u8>().is_ok())
    {
        return true;
    }
    let name = host.strip_suffix('.').unwrap_or(host);
    let is_label = |label: &str| {
        !label.is_empty()
            && label.trim_matches('-') == label
            && label
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    name.split('.').all(is_label)
        && name
            .rsplit_once('.')
            .is_none_or(|(_, last)| last.starts_with(|c: char| c.is_ascii_alphabetic()))
}
