//! Parquet.

mod calendar;
mod evolve;
mod footer;
mod piece;
mod spark_schema;
mod whole;

use std::sync::Arc;

use rayon::prelude::*;
use tindra_expr::{PARTITION_ROWS, ScanRequest};
use tindra_plan::{DataType, Result, StructField};

use footer::Footer;
use piece::Rows;
pub use whole::{read_parquet_folder, write_parquet_file};

use crate::files::{DataFile, Format, Opening, Piece, no_schema};

/// A row group is cut into pieces of about this many rows. Each piece decodes the group's dictionaries again,
/// and skips the pages before it, so they are larger than other partitions.
const PIECE_ROWS: usize = 2 * PARTITION_ROWS;

/// Bounds the work of skipping, and the list of pieces that a false row count could ask for.
const MAX_PIECES_OF_GROUP: usize = 256;

struct Parquet {
    files: Arc<[Arc<DataFile>]>,
    footers: Vec<Footer>,
    schema: Vec<StructField>,
}

pub fn open(opening: Opening) -> Result<Arc<dyn Format>> {
    let Opening {
        context,
        mut options,
        files,
        schema,
        ..
    } = opening;
    let setting = context.settings.all.get("spark.sql.parquet.mergeSchema");
    let merges = options.flag(
        "mergeSchema",
        setting.is_some_and(|value| value.eq_ignore_ascii_case("true")),
    )?;
    options.only("datetimeRebaseMode", "CORRECTED")?;
    options.only("int96RebaseMode", "CORRECTED")?;
    // Each file names its own compression.
    options.text("compression");
    options.finish()?;

    let footers: Vec<_> = files
        .par_iter()
        .map(|file| context.interrupt.check().and_then(|()| Footer::read(file)))
        .collect();
    let footers = footers.into_iter().collect::<Result<Vec<_>>>()?;
    let schema = match schema {
        Some(schema) => schema,
        None => {
            let mut merged = footers
                .first()
                .ok_or_else(|| no_schema("Parquet"))?
                .schema()?;
            for footer in footers.iter().skip(1).filter(|_| merges) {
                merged = evolve::merge(&context.settings, "", &merged, &footer.schema()?)?;
            }
            if let DataType::Struct { fields } = merged {
                fields.to_vec()
            } else {
                Vec::new()
            }
        }
    };
    Ok(Arc::new(Parquet {
        files,
        footers,
        schema,
    }))
}

impl Format for Parquet {
    fn schema(&self) -> &[StructField] {
        &self.schema
    }

    fn rows(&self) -> f64 {
        self.footers
            .iter()
            .map(|footer| footer.reader.metadata().file_metadata().num_rows() as f64)
            .sum()
    }

    fn pieces(self: Arc<Self>, request: &Arc<ScanRequest>) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for (file, footer) in self.footers.iter().enumerate() {
            for (group, metadata) in footer.reader.metadata().row_groups().iter().enumerate() {
                let rows = usize::try_from(metadata.num_rows())
                    .map_err(|_| self.files[file].failure("it has a negative row count"))?;
                let count = ((rows + PIECE_ROWS / 2) / PIECE_ROWS).clamp(1, MAX_PIECES_OF_GROUP);
                let step = rows.div_ceil(count).max(1);
                for start in (0..rows).step_by(step) {
                    let (this, request, range) =
                        (self.clone(), request.clone(), start..rows.min(start + step));
                    let weight = range.len() as f64 / PARTITION_ROWS as f64;
                    let open = move || {
                        piece::open(
                            this.files[file].clone(),
                            &this.footers[file],
                            &this.schema,
                            &request,
                            Rows { group, range },
                        )
                    };
                    pieces.push(Piece {
                        file,
                        weight,
                        open: Box::new(open),
                    });
                }
            }
        }
        Ok(pieces)
    }
}
