use tindra_expr::Registry;

pub fn register(_registry: &mut Registry) {}
