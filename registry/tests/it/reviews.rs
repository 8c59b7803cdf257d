use std::fs;

use jarvis_registry::{Rating, Result, SigningKey};

use crate::support::{Home, Shop, assert_refused, file_of, package, write};

fn review(shop: &Shop, key: &SigningKey, stars: u8, text: &str) -> Result<()> {
    shop.registry.review("app", (stars, text), key, &mut |_| {})
}

/// As `search` and `info` both have it.
fn rating(home: &Home) -> Option<(f64, usize)> {
    home.refresh().unwrap();
    let rating = home.pantry.search("app", 1).unwrap()[0].rating;
    assert_eq!(rating, home.background("app").rating);
    rating.map(|Rating { stars, reviews }| (stars, reviews))
}

#[test]
fn a_key_has_one_review_which_it_can_replace_and_withdraw() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    let (home, [one, two]) =
        (Home::using(&shop), [(); 2].map(|()| SigningKey::generate().unwrap()));
    assert_eq!(rating(&home), None);
    review(&shop, &one, 1, "Late").unwrap();
    review(&shop, &two, 5, "").unwrap();
    review(&shop, &shop.owner, 5, "").unwrap();
    assert_eq!(rating(&home), Some((3.7, 3)));
    review(&shop, &one, 4, "On time now").unwrap();
    shop.registry.withdraw_review("app", &two, &mut |_| {}).unwrap();
    assert_eq!(rating(&home), Some((4.5, 2)));
    assert!(home.background("app").reviews.iter().any(|it| it.text == "On time now"));
    assert_refused(shop.registry.withdraw_review("app", &two, &mut |_| {}), "no review of app");
    assert_eq!(shop.problems(None), "");
}

#[test]
fn what_would_not_count_is_refused() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    let key = SigningKey::generate().unwrap();
    assert_refused(review(&shop, &shop.author, 5, ""), "would not count");
    assert_refused(review(&shop, &key, 6, ""), "1 to 5");
    assert_refused(review(&shop, &key, 3, &"é".repeat(2001)), "2001 characters");
    assert_refused(shop.registry.review("other", (3, ""), &key, &mut |_| {}), "no package named");
    review(&shop, &key, 3, &"\u{1}".repeat(2000)).unwrap();
    assert_eq!(rating(&Home::using(&shop)), Some((3.0, 1)));

    shop.registry.replace_key(&["app".to_owned()], key.public(), &shop.owner, &mut |_| {}).unwrap();
    assert_eq!(rating(&Home::using(&shop)), None);
    assert!(shop.problems(None).contains("own publisher"));
}

#[test]
fn a_bad_record_is_ignored_by_homes_and_named_by_the_audit() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    shop.publish(package("apt", "1.0.0", ""));
    let [honest, edited, copied, huge, cut] = [(); 5].map(|()| SigningKey::generate().unwrap());
    let file = |key| file_of(key, "review");
    review(&shop, &honest, 2, "Slow").unwrap();
    review(&shop, &edited, 1, "Slow").unwrap();
    shop.forge("app", &file(&edited), |record| record["review"]["stars"] = 5.into());
    let genuine = fs::read(shop.file("app", &file(&honest))).unwrap();
    let shouted = file(&honest).to_uppercase().replace("REVIEW", "review");
    let bad = [
        ("app", file(&copied), genuine.clone()),
        ("app", shouted, genuine.clone()),
        ("apt", file(&honest), genuine.clone()),
        ("app", file(&huge), vec![b' '; 1 << 20]),
        ("app", file(&cut), genuine[..40].to_vec()),
    ];
    // Staged directly, since some file systems ignore letter case.
    for (name, file, bytes) in &bad {
        write(&shop.folder.path().join("blob"), bytes);
        let blob = shop.git("hash-object -w blob");
        shop.git(&format!(
            "update-index --add --cacheinfo 100644,{blob},packages/ap/{name}/{file}"
        ));
    }
    shop.git("commit --message=Reviews");

    let home = Home::using(&shop);
    assert_eq!(rating(&home), Some((2.0, 1)));
    assert_eq!(home.background("apt").rating, None);
    let problems = shop.problems(None);
    assert_eq!(problems.lines().count(), bad.len() + 1, "{problems}");
    assert!(bad.iter().all(|(name, file, _)| problems.contains(&format!("{name}/{file}"))));
}

#[test]
fn the_audit_refuses_a_withdrawn_review_that_is_brought_back() {
    let shop = Shop::of(&[("app", "1.0.0", "")]);
    review(&shop, &shop.owner, 5, "").unwrap();
    shop.registry.withdraw_review("app", &shop.owner, &mut |_| {}).unwrap();
    assert_eq!(shop.problems(Some("HEAD^")), "");
    shop.git("revert --no-edit HEAD");
    assert!(shop.problems(Some("HEAD^")).contains("older than the review that it replaces"));
}
