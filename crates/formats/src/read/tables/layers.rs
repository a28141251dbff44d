//! Which layer of a GeoPackage or of zipped shapefiles holds which table.

use super::reader::TableReader;
use super::sheet_kinds::{sounds_like_travel, usual_sheet};
use crate::read::account::Topic;
use crate::table::{Grid, Layers, Table, listed};
use crate::text::{ReadError, quote};

/// The table that a `--layer` speaks of, if just one, and the name of the layer.
fn split(flag: &str) -> (Option<Table>, &str) {
    let scoped = flag
        .split_once('=')
        .and_then(|(table, name)| Some((Table::ALL.into_iter().find(|each| each.name() == table.trim())?, name)));
    scoped.map_or((None, flag), |(table, name)| (Some(table), name))
}

fn all_names(layers: &Layers<'_>) -> String {
    listed(layers.names.iter().map(String::as_str))
}

fn find(layers: &Layers<'_>, name: &str) -> Result<usize, ReadError> {
    let missing = || ReadError::new(format!("there is no layer {}, only {}", quote(name), all_names(layers)));
    layers.find(name).ok_or_else(|| missing().in_file(&layers.input.name))
}

fn usual_layer(layers: &Layers<'_>, table: Table) -> Option<usize> {
    layers.find(&usual_sheet(&layers.names, table)?)
}

fn unclear(layers: &Layers<'_>) -> ReadError {
    let advice = "choose one with --layer NAME, or several as in --layer sites=NAME --layer clients=NAME";
    ReadError::new(format!("the file has the layers {}; {advice}", all_names(layers))).in_file(&layers.input.name)
}

impl TableReader<'_> {
    /// The names that `--layer` gives for this table alone, or with `None` for any table.
    fn asked_layers(&self, table: Option<Table>) -> impl DoubleEndedIterator<Item = &str> {
        self.options.layers.iter().map(|flag| split(flag)).filter(move |flag| flag.0 == table).map(|flag| flag.1)
    }

    fn read_layer(&self, layers: &mut Layers<'_>, position: usize) -> Result<Grid, ReadError> {
        layers.read(position, self.options.encoding.as_deref()).map_err(|error| error.in_file(&layers.input.name))
    }

    /// The tables of a file that stands alone. Its only table, of whatever shape, is in the place of the costs.
    pub(super) fn layers_alone(&self, layers: &mut Layers<'_>) -> Result<[Option<Grid>; 3], ReadError> {
        let mut chosen = [None; 3];
        match self.asked_layers(None).collect::<Vec<_>>()[..] {
            [only] if self.options.layers.len() == 1 => chosen[2] = Some(find(layers, only)?),
            [] if layers.names.len() == 1 && self.options.layers.is_empty() => chosen[2] = Some(0),
            [] => {
                for table in Table::ALL {
                    let asked =
                        self.asked_layers(Some(table)).next_back().map(|name| find(layers, name)).transpose()?;
                    chosen[table as usize] = asked.or_else(|| usual_layer(layers, table));
                }
                if chosen[2].is_none() && chosen[..2].contains(&None) {
                    return Err(unclear(layers));
                }
            }
            _ => return Err(unclear(layers)),
        }
        let [sites, clients, costs] = chosen.map(|position| position.map(|position| self.read_layer(layers, position)));
        self.tell_unread_layers(layers, &chosen);
        Ok([sites.transpose()?, clients.transpose()?, costs.transpose()?])
    }

    /// The layer for one table in a file that is given for it, with its position.
    pub(super) fn layer_for(&self, layers: &mut Layers<'_>, table: Table) -> Result<(Grid, usize), ReadError> {
        let position = match self.asked_layers(Some(table)).next_back() {
            Some(name) => find(layers, name)?,
            None => {
                let asked = self.asked_layers(None).rev().find_map(|name| layers.find(name));
                let only = (layers.names.len() == 1).then_some(0);
                asked.or(only).or_else(|| usual_layer(layers, table)).ok_or_else(|| unclear(layers))?
            }
        };
        Ok((self.read_layer(layers, position)?, position))
    }

    /// Refuses a `--layer` that had no effect, and names the layers that are not read. `opened` has each table's file
    /// with the layer that was read.
    pub(super) fn review_layers(&self, opened: &[Option<(Layers<'_>, usize)>; 3]) -> Result<(), ReadError> {
        for (table, name) in self.options.layers.iter().map(|flag| split(flag)) {
            let concerned = Table::ALL.into_iter().filter(|&each| table.is_none_or(|table| table == each));
            let files: Vec<_> = concerned.filter_map(|table| opened[table as usize].as_ref()).collect();
            if !files.iter().any(|(layers, read)| layers.find(name) == Some(*read)) {
                let Some((layers, _)) = files.first() else { return Err(no_layers(name)) };
                find(layers, name)?;
                return Err(unclear(layers));
            }
        }
        for (layers, _) in opened.iter().flatten() {
            let of_this_file =
                |(other, read): &(Layers, usize)| (other.input.name == layers.input.name).then_some(*read);
            self.tell_unread_layers(layers, &opened.each_ref().map(|each| each.as_ref().and_then(of_this_file)));
        }
        Ok(())
    }

    /// Refuses `--layer` for input that has no layers.
    pub(crate) fn check_no_layer(&self) -> Result<(), ReadError> {
        self.options.layers.first().map_or(Ok(()), |flag| Err(no_layers(split(flag).1)))
    }

    /// Names the layers that are not read, with a warning if the user has not chosen among them.
    fn tell_unread_layers(&self, layers: &Layers<'_>, read: &[Option<usize>; 3]) {
        let file = &layers.input.name;
        for (_, name) in layers.names.iter().enumerate().filter(|(position, _)| !read.contains(&Some(*position))) {
            self.tell(Topic::Unused, format!("the layer {} in {file}", quote(name)));
            if self.options.layers.is_empty() && read[2].is_none() && sounds_like_travel(name) {
                let name = quote(name);
                self.warn(
                    file,
                    format!("the layer {name} is not read; if it holds the costs, give --layer costs={name}"),
                );
            }
        }
    }
}

fn no_layers(name: &str) -> ReadError {
    ReadError::new(format!(
        "--layer {} is for a GeoPackage or zipped shapefiles, but none is given for it",
        quote(name)
    ))
}
