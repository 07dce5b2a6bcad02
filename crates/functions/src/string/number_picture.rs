//! The formats of `to_number` and `to_char`, such as `S$9,990.00`.

use tindra_plan::{Result, error};

use super::digits::Digits;

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// `S`
    Always,
    /// `MI`
    Minus,
    /// `PR`
    Brackets,
}

/// The digits between two commas. If the first is written `0`, all are required.
struct Group {
    size: usize,
    padded: bool,
}

pub(super) struct Picture {
    leading: Option<Sign>,
    dollar: bool,
    groups: Vec<Group>,
    point: bool,
    pub scale: usize,
    trailing: Option<Sign>,
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn eat_while<'a>(text: &mut &'a str, test: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *text) = text.split_at(text.len() - text.trim_start_matches(test).len());
    taken
}

impl Picture {
    pub fn new(format: &str) -> Result<Self> {
        let text = format.to_uppercase().replace('G', ",").replace('D', ".");
        let mut rest = text.as_str();
        let sign = |rest: &mut &str| {
            [("S", Sign::Always), ("MI", Sign::Minus)]
                .into_iter()
                .find(|(s, _)| eat(rest, s))
                .map(|(_, sign)| sign)
        };
        let (leading, dollar) = (sign(&mut rest), eat(&mut rest, "$"));
        let integer = eat_while(&mut rest, |c| "09,".contains(c));
        let (point, fraction) = (
            eat(&mut rest, "."),
            eat_while(&mut rest, |c| "09,".contains(c)),
        );
        let trailing = sign(&mut rest).or_else(|| eat(&mut rest, "PR").then_some(Sign::Brackets));
        let before_dollar = text.split_once('$').map_or("", |(before, _)| before);
        let faults = [
            (text.is_empty(), "EMPTY", "it is empty"),
            (
                !text.contains(['0', '9', ',']),
                "WRONG_NUM_DIGIT",
                "it needs a `0` or a `9`",
            ),
            (
                before_dollar.contains(['0', '9', ',']),
                "CUR_MUST_BEFORE_DIGIT",
                "`$` must come before the digits",
            ),
            (
                before_dollar.contains('.'),
                "CUR_MUST_BEFORE_DEC",
                "`$` must come before the point",
            ),
            (
                !integer.is_empty() && integer.split(',').any(str::is_empty),
                "CONT_THOUSANDS_SEPS",
                "a comma needs digits on both sides",
            ),
            (
                fraction.contains(','),
                "THOUSANDS_SEPS_MUST_BEFORE_DEC",
                "commas must come before the point",
            ),
            (
                [".", "S", "MI", "$", "PR"]
                    .iter()
                    .any(|s| text.matches(s).count() > 1),
                "WRONG_NUM_TOKEN",
                "a sign, point or `$` is repeated",
            ),
            (
                !rest.is_empty(),
                "UNEXPECTED_TOKEN",
                "it must be a sign, `$`, digits, a point, digits and a sign, each optional",
            ),
        ];
        if let Some((_, subclass, problem)) = faults.iter().find(|(found, ..)| *found) {
            return Err(error!(
                format!("INVALID_FORMAT.{subclass}"),
                "The number format `{format}` is not valid: {problem}."
            ));
        }
        let groups = integer.split_terminator(',').map(|group| Group {
            size: group.len(),
            padded: group.starts_with('0'),
        });
        Ok(Self {
            leading,
            dollar,
            groups: groups.collect(),
            point,
            scale: fraction.len(),
            trailing,
        })
    }

    pub fn precision(&self) -> usize {
        self.groups.iter().map(|group| group.size).sum::<usize>() + self.scale
    }

    /// The unscaled value, or none if the text does not fit the format. White space among the digits is skipped.
    pub fn parse(&self, mut text: &str) -> Option<i128> {
        let text = &mut text;
        let minus = |text: &mut &str, sign| match sign {
            Some(Sign::Always) => !eat(text, "+") && eat(text, "-"),
            Some(Sign::Minus) => eat(text, "-"),
            _ => false,
        };
        let number_part = |c: char| c.is_ascii_digit() || c == ',' || c.is_whitespace();
        let count = |part: &str| part.bytes().filter(u8::is_ascii_digit).count();
        let bracketed = self.trailing == Some(Sign::Brackets) && eat(text, "<");
        let mut negative = bracketed ^ minus(text, self.leading);
        let has_dollar = !self.dollar || eat(text, "$");
        let integer = if self.groups.is_empty() {
            ""
        } else {
            eat_while(text, number_part)
        };
        let fraction = if self.point && eat(text, ".") && self.scale > 0 {
            eat_while(text, number_part)
        } else {
            ""
        };
        negative ^= minus(text, self.trailing);

        let mut given = integer.rsplit(',').map(count);
        let groups_fit = self.groups.iter().rev().all(|group| {
            let digits = given.next().unwrap_or(0);
            digits == group.size || (digits < group.size && !group.padded)
        });
        let integer_fits = groups_fit && (self.groups.is_empty() || given.next().is_none());
        let fraction_fits = !fraction.contains(',') && count(fraction) <= self.scale;
        let ends_well = *text == if bracketed { ">" } else { "" };
        (has_dollar
            && integer_fits
            && fraction_fits
            && ends_well
            && count(integer) + count(fraction) > 0)
            .then(|| {
                let digits = integer
                    .chars()
                    .chain(fraction.chars())
                    .filter_map(|c| c.to_digit(10));
                let value = digits.fold(0, |value, digit| value * 10 + i128::from(digit))
                    * 10i128.pow((self.scale - count(fraction)) as u32);
                if negative { -value } else { value }
            })
    }

    /// A number with too many digits on either side of the point is written as `#`s.
    pub fn write(&self, number: &Digits, out: &mut String) {
        let places = self.precision() - self.scale;
        let overflows = number.integer_length() > places || number.fraction_length() > self.scale;
        let sign = |sign| match (sign, number.negative) {
            (Sign::Always, false) => "+",
            (Sign::Minus, false) => " ",
            (Sign::Brackets, false) => "  ",
            (Sign::Brackets, true) => ">",
            (_, true) => "-",
        };
        // Blanks go before a leading sign, so that it stays next to the digits.
        let blank = |out: &mut String| out.insert(out.trim_end_matches(['+', '-', '<']).len(), ' ');
        out.extend((number.negative && self.trailing == Some(Sign::Brackets)).then_some('<'));
        out.extend(self.leading.map(sign));
        out.extend(self.dollar.then_some('$'));
        let mut remaining = places;
        for (index, group) in self.groups.iter().enumerate() {
            match index {
                0 => {}
                _ if out.ends_with(|c: char| c.is_ascii_digit()) => out.push(','),
                _ => blank(out),
            }
            for place in (remaining - group.size + 1..=remaining).rev() {
                match group.padded || place <= number.integer_length() {
                    _ if overflows => out.push('#'),
                    true => out.push(number.at(-(place as i64))),
                    false => blank(out),
                }
            }
            remaining -= group.size;
        }
        if self.point {
            if out.ends_with(' ') {
                out.replace_range(out.len() - 1.., "0");
            }
            out.push(if self.scale == 0 { ' ' } else { '.' });
            out.extend(
                (0..self.scale as i64).map(|place| if overflows { '#' } else { number.at(place) }),
            );
        }
        if let Some(trailing) = self.trailing {
            out.insert_str(out.trim_end_matches(' ').len(), sign(trailing));
        }
    }
}
