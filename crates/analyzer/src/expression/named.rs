//! Arguments given by name.

use tindra_expr::Function;
use tindra_plan::{Expression, Result, bail, did_you_mean, ensure};

/// Puts `name => value` arguments in their places. A parameter declared as `name=SQL` has that default.
pub fn in_order(
    function: &Function,
    name: &str,
    given: &[Expression],
) -> Result<Option<Vec<Expression>>> {
    let Some(first) = given
        .iter()
        .position(|argument| matches!(argument.bare(), Expression::NamedArgument { .. }))
    else {
        return Ok(None);
    };
    ensure!(
        !function.parameters.is_empty(),
        "NAMED_PARAMETERS_NOT_SUPPORTED",
        "`{name}` takes its arguments by position only."
    );
    let parameters: Vec<_> = function
        .parameters
        .iter()
        .map(|p| {
            p.split_once('=')
                .map_or((*p, None), |(name, default)| (name, Some(default)))
        })
        .collect();
    let mut slots: Vec<Option<Expression>> = given[..first].iter().cloned().map(Some).collect();
    for argument in &given[first..] {
        let Expression::NamedArgument { name: key, value } = argument.bare() else {
            bail!(
                "UNEXPECTED_POSITIONAL_ARGUMENT",
                "In `{name}`, an argument without a name follows one with a name."
            );
        };
        let Some(position) = parameters
            .iter()
            .position(|(parameter, _)| parameter == key)
        else {
            bail!(
                "UNRECOGNIZED_PARAMETER_NAME",
                "`{name}` has no parameter `{key}`.{}",
                did_you_mean(key, parameters.iter().map(|p| p.0))
            );
        };
        slots.resize(slots.len().max(position + 1), None);
        ensure!(
            slots[position].replace(Expression::clone(value)).is_none(),
            "DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT",
            "`{name}` was given `{key}` twice."
        );
    }
    let filled = slots.into_iter().zip(parameters).map(|slot| match slot {
        (Some(value), _) => Ok(value),
        (None, (_, Some(default))) => Ok(Expression::Sql(default.into())),
        (None, (parameter, None)) => bail!(
            "REQUIRED_PARAMETER_NOT_FOUND",
            "`{name}` needs a value for `{parameter}`."
        ),
    });
    filled.collect::<Result<_>>().map(Some)
}
