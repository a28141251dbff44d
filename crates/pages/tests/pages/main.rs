//! Both reports, read as their readers would: the workbook by a spreadsheet reader, and the page in a browser.

mod browser;
mod cases;
mod devices;
mod map;
mod page;
mod paper;
mod workbook;
