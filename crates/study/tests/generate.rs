//! The generators follow their recipes, and a seed keeps its bytes.

use model::{Client, Instance, Site};
use study::{Class, Generator};

fn text(generator: &Generator, seed: u64) -> String {
    let mut bytes = Vec::new();
    generator.write(seed, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn matrix(instance: &Instance) -> Vec<Vec<i64>> {
    instance
        .sites()
        .map(|site| instance.clients().map(|client| instance.cost(site, client).unwrap()).collect())
        .collect()
}

/// The expected numbers come from a separate program that follows the description in `docs/gap.md`.
#[test]
fn small_instances_follow_the_documented_draws() {
    let uniform = Generator::uniform(100..=200, 0..=100).size(2, 3);
    assert_eq!(text(&uniform, 1), "FILE: uniform-2x3-1\n2 3 0\n1 157 98 44 44\n2 175 77 88 52\n");
    let planar = Generator::planar(10_000, 10).size(2, 3);
    assert_eq!(text(&planar, 7), "FILE: planar-2x3-7\n2 3 0\n1 1732 5023 7852 8819\n2 1732 802 3578 7915\n");
}

/// Published experiments rest on these bytes. If this fails, mend the generator and not the hash.
#[test]
fn every_family_keeps_its_bytes_and_its_instance_has_those_costs() {
    let pinned: [(Generator, u64); 7] = [
        (Generator::koerkel_ghosh(Class::A).symmetric(true), 0xf8c6_72c1_46ac_79df),
        (Generator::koerkel_ghosh(Class::B), 0x8df7_812c_3410_6f8c),
        (Generator::koerkel_ghosh(Class::C), 0xc453_a532_e920_e651),
        (Generator::planar(10_000, 10), 0xb837_57c8_1668_8968),
        (Generator::gap(Class::A, 10), 0x0c04_ba5d_338c_7d41),
        (Generator::gap(Class::B, 10), 0x7b20_5796_4a0d_ff7d),
        (Generator::gap(Class::C, 10), 0xe4bb_8206_8228_c50b),
    ];
    for (generator, hash) in pinned {
        let generator = generator.size(20, 20);
        let text = text(&generator, 3);
        let fnv = text
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        assert_eq!(fnv, hash, "{generator:?}");

        let instance = generator.instance(3).unwrap();
        for (site, (line, costs)) in instance.sites().zip(text.lines().skip(2).zip(matrix(&instance))) {
            let written: Vec<i64> = line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
            assert_eq!(written, [vec![instance.opening_cost(site)], costs].concat());
        }
    }
}

#[test]
fn uniform_costs_reach_both_ends_and_may_be_symmetric() {
    let costs = matrix(&Generator::uniform(5..=5, -2..=2).size(30, 30).symmetric(true).instance(9).unwrap());
    assert_eq!((costs.iter().flatten().min(), costs.iter().flatten().max()), (Some(&-2), Some(&2)));
    assert!((0..30).all(|i| (0..30).all(|j| costs[i][j] == costs[j][i])));
}

#[test]
fn gap_families_have_ten_links_where_their_class_says() {
    for (class, per_client, per_site) in [(Class::A, true, false), (Class::B, false, true), (Class::C, true, true)] {
        let instance = Generator::gap(class, 10).instance(5).unwrap();
        let costs = matrix(&instance);
        let of_client = |j: usize| costs.iter().filter(|row| row[j] <= 4).count();
        assert_eq!((0..100).all(|j| of_client(j) == 10), per_client);
        assert_eq!(costs.iter().all(|row| row.iter().filter(|&&cost| cost <= 4).count() == 10), per_site);
        assert!((0..100).all(|j| of_client(j) > 0) && instance.opening_cost(Site::new(0)) == 3000);
    }
}

#[test]
fn planar_points_are_sites_and_clients_at_one_opening_cost() {
    let instance = Generator::planar(10_000, 100).size(3000, 3000).instance(1).unwrap();
    assert_eq!((instance.opening_cost(Site::new(7)), instance.cost(Site::new(7), Client::new(7))), (5477, Some(0)));
}

#[test]
fn impossible_settings_are_named() {
    let cases = [
        (Generator::uniform(1..=2, 1..=2).size(0, 5), "number of sites"),
        (Generator::uniform(1..=2, 1..=2).size(4, 5).symmetric(true), "as many sites as clients"),
        (Generator::uniform(i64::MIN..=i64::MAX, 1..=2), "1e12"),
        (Generator::uniform(1..=2, 1..=2).size(100_000, 100_000), "in memory"),
        (Generator::planar(100, 0), "k must"),
        (Generator::gap(Class::A, 10).size(5, 50), "links of a client"),
        (Generator::gap(Class::B, 10).size(5, 51), "cannot reach"),
        (Generator::gap(Class::C, 10).size(50, 51), "as many sites as clients"),
    ];
    for (generator, part) in cases {
        let error = generator.instance(1).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}
