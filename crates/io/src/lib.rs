//! File formats.

mod cells;
mod csv;
mod files;
mod ipc;
mod json;
mod layout;
mod libsvm;
mod lines;
mod options;
mod parquet;
mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use tindra_expr::{Context, Source};
use tindra_plan::{Error, Result, StructField, bail, did_you_mean};
use tindra_text::time::Zone;

use files::{FileTable, Lister, Opening, discover};
pub use ipc::{export_ipc, import_ipc};
use options::Options;

pub use crate::parquet::{read_parquet_folder, write_parquet_file};

/// Files whose listing and schema are known.
pub struct Opened {
    pub source: Arc<dyn Source>,
    pub files: Vec<String>,
}

/// Lists the files and settles the schema. This runs inside the session's rayon pool and may block.
pub fn open(
    context: &Context,
    format: &str,
    paths: &[String],
    options: &BTreeMap<String, String>,
    schema: Option<&[StructField]>,
) -> Result<Opened> {
    let format = format.to_lowercase();
    let open_format = match format.as_str() {
        "csv" | "com.databricks.spark.csv" => csv::open,
        "json" => json::open,
        "libsvm" => libsvm::open,
        "parquet" => parquet::open,
        "text" => text::open,
        "orc" | "avro" | "xml" | "jdbc" | "delta" | "binaryfile" | "image" | "arrow" => {
            return Err(Error::unsupported(format!("the format `{format}`")));
        }
        _ => {
            let near = did_you_mean(&format, ["csv", "json", "parquet", "text", "libsvm"]);
            bail!(
                "DATA_SOURCE_NOT_FOUND",
                "There is no format `{format}`.{near}"
            )
        }
    };
    let mut options = Options::new(&format, options);
    let paths: Vec<String> = paths.iter().cloned().chain(options.text("path")).collect();
    let zone = Zone::parse(
        options
            .text("timeZone")
            .as_deref()
            .unwrap_or(&context.settings.time_zone),
    )?;
    let listing = Lister::new(&mut options, &zone)?.list(&paths)?;
    let folders = discover(context, &zone, &listing, schema.unwrap_or_default())?;

    // Spark trusts no file to keep a promise of no nulls.
    let nullable = |field: &StructField| StructField {
        data_type: field.data_type.as_nullable(),
        nullable: true,
        ..field.clone()
    };
    let in_files = |field: &&StructField| {
        !folders
            .iter()
            .any(|folder| context.settings.same_name(&folder.field.name, &field.name))
    };
    let schema = schema.map(|fields| fields.iter().filter(in_files).map(nullable).collect());
    let files = listing.files.iter().map(|file| file.uri()).collect();
    let opened = open_format(Opening {
        context,
        options,
        zone,
        files: listing.files.into(),
        schema,
    })?;
    let table = FileTable::new(
        context,
        format!("{format} {}", paths.join(", ")),
        opened,
        folders,
    )?;
    Ok(Opened {
        source: Arc::new(table),
        files,
    })
}
